//! Migration between the built-in versions of IFC. The conformance run has the others.

use express_diff::migrate::Migration;
use express_runtime::{Schema, Store};
use harness::unaccounted;

use crate::migration::data;
use crate::read;

const IFC4: &Schema = &express_ifc4::SCHEMA;
const IFC4X3: &Schema = &express_ifc4x3::SCHEMA;

fn migrate(source: &Store, target: &'static Schema) -> Migration {
    express_ifc::migration::migrator(source.schema(), target).run(source).unwrap()
}

fn assert_migrates(from: &'static Schema, to: &'static Schema, source: &str, expected: &str) {
    let migration = migrate(&read(from, source), to);
    assert!(migration.report.is_clean(), "{}", migration.report);
    assert_eq!(data(&migration.model), expected);
}

#[test]
fn standard_cases_styles_and_counts_go_up() {
    assert_migrates(
        IFC4,
        IFC4X3,
        "#1=IFCOPENINGSTANDARDCASE('0000000000000000000001',$,$,$,$,$,$,$,.RECESS.);
        #2=IFCCURVESTYLE('c',$,IFCPOSITIVELENGTHMEASURE(1.),$,$);#3=IFCPRESENTATIONSTYLEASSIGNMENT((#2));
        #4=IFCSTYLEDITEM($,(#3,#2),$);#5=IFCQUANTITYCOUNT('n',$,$,2.,$);#6=IFCQUANTITYCOUNT('n',$,$,2.5,$);
        #7=IFCPROPERTYSINGLEVALUE('p','d',IFCCOUNTMEASURE(0.5),$);",
        "#1=IFCOPENINGELEMENT('0000000000000000000001',$,$,$,$,$,$,$,.RECESS.);\
        #2=IFCCURVESTYLE('c',$,IFCPOSITIVELENGTHMEASURE(1.),$,$);#4=IFCSTYLEDITEM($,(#2),$);\
        #5=IFCQUANTITYCOUNT('n',$,$,2,$);#6=IFCQUANTITYNUMBER('n',$,$,2.5,$);\
        #7=IFCPROPERTYSINGLEVALUE('p','d',IFCNUMERICMEASURE(0.5),$);",
    );
}

#[test]
fn counts_and_new_kinds_go_down() {
    assert_migrates(
        IFC4X3,
        IFC4,
        "#1=IFCQUANTITYCOUNT('n',$,$,2,$);#2=IFCQUANTITYNUMBER('n',$,$,2.5,$);
        #3=IFCWALL('0000000000000000000003',$,$,$,$,$,$,$,.RETAININGWALL.);",
        "#1=IFCQUANTITYCOUNT('n',$,$,2.,$);#2=IFCQUANTITYCOUNT('n',$,$,2.5,$);\
        #3=IFCWALL('0000000000000000000003',$,$,$,'RETAININGWALL',$,$,$,.USERDEFINED.);",
    );
}

#[test]
fn a_value_with_no_place_goes_into_a_set_named_for_the_source() {
    let source =
        "#1=IFCDOORSTYLE('0000000000000000000001',$,'D',$,$,$,$,$,.REVOLVING.,.STEEL.,.T.,.F.);";
    let first = migrate(&read(IFC4, source), IFC4X3);
    assert!(first.report.is_clean(), "{}", first.report);
    let text = data(&first.model);
    for part in [
        "#1=IFCDOORTYPE('0000000000000000000001',$,'D',$,$,(#4),$,$,$,.DOOR.,.REVOLVING.,.T.,$);",
        "#2=IFCPROPERTYSINGLEVALUE('ConstructionType',$,IFCLABEL('STEEL'),$);",
        "#3=IFCPROPERTYSINGLEVALUE('Sizeable',$,IFCBOOLEAN(.F.),$);",
        ",$,'IFC4',$,(#2,#3));",
    ] {
        assert!(text.contains(part), "{text}");
    }
    assert_eq!(data(&migrate(&read(IFC4, source), IFC4X3).model), text, "new GlobalIds repeat");
}

#[test]
fn an_element_with_no_entity_becomes_a_proxy_that_remembers_it() {
    let migration =
        migrate(&read(IFC4X3, "#1=IFCRAIL('0000000000000000000001',$,'R',$,$,$,$,$,$);"), IFC4);
    assert!(migration.report.is_clean(), "{}", migration.report);
    let text = data(&migration.model);
    assert!(
        text.starts_with("#1=IFCBUILDINGELEMENTPROXY(") && text.contains("IFCLABEL('IfcRail')"),
        "{text}"
    );
}

#[test]
fn every_entity_migrates_or_is_reported() {
    for (source, target) in [(IFC4, IFC4X3), (IFC4X3, IFC4)] {
        for sample in unaccounted::samples(source) {
            let faults = unaccounted::find(&sample.model, &migrate(&sample.model, target));
            assert!(faults.is_empty(), "{faults:?}");
        }
    }
}

#[test]
fn a_fault_of_the_source_stays_the_sources() {
    for source in [
        "#1=IFCCARTESIANPOINT((nan(ind),-nan(snan).));",
        "#1=IFCBUILDINGSTOREY('0000000000000000000001',$,$,$,$,$,$,$,.ELEMENT.,.LATERAL.,$);",
    ] {
        let Migration { model, report, .. } = migrate(&read(IFC4, source), IFC4X3);
        assert!(report.new_findings.is_empty() && !report.source_findings.is_empty(), "{report}");
        assert!(report.is_clean() && data(&model) == source.replace(".LATERAL.,$", ".LATERAL."));
    }
}
