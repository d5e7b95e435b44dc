//! The answers for Python on damaged models. `python/tests` compares the sound ones with IfcOpenShell.

use express_ifc::compat::{self, Answer, SetQuery};

use crate::{at, model};

const ALL: SetQuery =
    SetQuery { wants_properties: true, wants_quantities: true, inherits: true, is_verbose: false };

#[test]
fn of_several_relationships_the_sound_one_with_the_lowest_id_counts() {
    let model = model(
        "#1=IFCWALL(@,$,$,$,$,$,$,$); #2=IFCSLAB(@,$,$,$,$,$,$,$); #3=IFCROOF(@,$,$,$,$,$,$,$);
        #9=IFCRELAGGREGATES(@,$,$,#2,(#1)); #8=IFCRELAGGREGATES(@,$,$,#3,(#1));
        #7=IFCRELAGGREGATES(@,$,$,#99,(#1));",
    );
    assert_eq!(compat::aggregate(at(&model, 1)), Some(at(&model, 3)));
}

#[test]
fn cycles_end() {
    let model = model(
        "#1=IFCWALL(@,$,$,$,$,$,$,$); #2=IFCRELAGGREGATES(@,$,$,#1,(#1));
        #3=IFCCOMPLEXPROPERTY('c',$,'u',(#3)); #4=IFCPROPERTYSET(@,'S',$,(#3));
        #5=IFCRELDEFINESBYPROPERTIES(@,$,$,(#1),#4); #6=IFCLOCALPLACEMENT(#6,$);",
    );
    let wall = at(&model, 1);
    assert_eq!(compat::decomposition(wall, true), [wall]);
    assert!(compat::container(wall, false, None).unwrap_err().to_string().contains("wholes"));
    assert!(ALL.sets(wall).unwrap_err().to_string().contains("properties"));
    assert!(matches!(ALL.set(wall, Some("other")), Ok(Answer::Value(_))));
    assert!(compat::placement_matrix(Some(at(&model, 6))).is_err());
}

#[test]
fn a_schema_s_name_and_version_lead_to_each_other() {
    let schema = &express_ifc4::SCHEMA;
    assert_eq!(
        (compat::release_name(schema), compat::version(schema)),
        ("IFC4", Some([4, 0, 0, 0]))
    );
    assert_eq!(compat::schema_of_version([4, 3, 2, 0]), "IFC4X3_ADD2");
}
