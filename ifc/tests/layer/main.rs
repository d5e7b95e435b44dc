//! The IFC layer on small models.

mod compat;
mod editing;
mod properties;
mod reading;

use express_ifc::prelude::*;
use express_runtime::{Instance, Reader, Store};

/// An IFC4 model. `@` stands for a fresh GlobalId and an unset owner history.
fn model(data: &str) -> Store {
    let mut data = data.to_owned();
    while data.contains('@') {
        data = data.replacen('@', &format!("'{}',$", GlobalId::random()), 1);
    }
    let text = format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n\
         FILE_SCHEMA(('IFC4'));\nENDSEC;\nDATA;\n{data}\nENDSEC;\nEND-ISO-10303-21;\n"
    );
    Reader::new(&express_ifc4::SCHEMA).read(text.as_bytes()).unwrap()
}

fn at(model: &Store, id: u64) -> Instance<'_> {
    model.instance(id).unwrap()
}

fn ids(instances: Vec<Instance<'_>>) -> Vec<u64> {
    instances.into_iter().map(Instance::id).collect()
}

fn count(model: &Store, entity: &str) -> usize {
    model.instances_of(entity).unwrap().count()
}

/// `Set.Name=value` for each property of `#id`.
fn values(model: &Store, id: u64) -> Vec<String> {
    let mut all = Vec::new();
    for set in at(model, id).property_sets().unwrap() {
        for property in &set.properties {
            all.push(format!("{}.{}={}", set.name, property.name(), property.value().unwrap()));
        }
    }
    all
}

/// Two walls of one type that share a set, in a storey; a door fills an opening in the first.
const HOUSE: &str = "
#1=IFCPROJECT(@,'P',$,$,$,$,(#4),#2);
#2=IFCUNITASSIGNMENT((#3));
#3=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);
#4=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,$,#5,$);
#5=IFCAXIS2PLACEMENT3D(#6,$,$);
#6=IFCCARTESIANPOINT((0.,0.,0.));
#7=IFCBUILDING(@,'B',$,$,$,$,$,$,$,$,$);
#8=IFCBUILDINGSTOREY(@,'Ground',$,$,#70,$,$,$,$);
#9=IFCBUILDINGSTOREY(@,'First',$,$,$,$,$,$,$);
#10=IFCWALL(@,'A',$,$,#71,#80,$,$);
#11=IFCWALL(@,'B',$,$,$,$,$,$);
#12=IFCWALLTYPE(@,'T',$,$,(#40),$,$,$,.STANDARD.);
#13=IFCOPENINGELEMENT(@,$,$,$,#75,$,$,$);
#14=IFCDOOR(@,'D',$,$,#78,$,$,$,$,$,$,$);
#20=IFCRELAGGREGATES(@,$,$,#1,(#7));
#21=IFCRELAGGREGATES(@,$,$,#7,(#8,#9));
#22=IFCRELCONTAINEDINSPATIALSTRUCTURE(@,$,$,(#10,#11,#14),#8);
#23=IFCRELDEFINESBYTYPE(@,$,$,(#10,#11),#12);
#24=IFCRELVOIDSELEMENT(@,$,$,#10,#13);
#25=IFCRELFILLSELEMENT(@,$,$,#13,#14);
#26=IFCRELASSOCIATESMATERIAL(@,$,$,(#12),#60);
#27=IFCRELDEFINESBYPROPERTIES(@,$,$,(#10,#11),#43);
#28=IFCRELDEFINESBYPROPERTIES(@,$,$,(#10),#45);
#40=IFCPROPERTYSET(@,'Pset_WallCommon',$,(#41,#42));
#41=IFCPROPERTYSINGLEVALUE('IsExternal',$,IFCBOOLEAN(.F.),$);
#42=IFCPROPERTYSINGLEVALUE('FireRating',$,IFCLABEL('F30'),$);
#43=IFCPROPERTYSET(@,'Pset_WallCommon',$,(#44));
#44=IFCPROPERTYSINGLEVALUE('IsExternal',$,IFCBOOLEAN(.T.),$);
#45=IFCELEMENTQUANTITY(@,'Qto_WallBaseQuantities',$,'BaseQuantities',(#46));
#46=IFCQUANTITYLENGTH('Length',$,$,2500.,$);
#60=IFCMATERIALLAYERSET((#61,#62),$,$);
#61=IFCMATERIALLAYER(#63,240.,$,$,$,$,$);
#62=IFCMATERIALLAYER($,40.,$,$,$,$,$);
#63=IFCMATERIAL('Brick',$,$);
#70=IFCLOCALPLACEMENT($,#5);
#71=IFCLOCALPLACEMENT(#70,#72);
#72=IFCAXIS2PLACEMENT3D(#73,#83,#74);
#73=IFCCARTESIANPOINT((1000.,0.,0.));
#74=IFCDIRECTION((0.,1.,0.));
#75=IFCLOCALPLACEMENT(#71,#76);
#76=IFCAXIS2PLACEMENT3D(#77,$,$);
#77=IFCCARTESIANPOINT((500.,0.,0.));
#78=IFCLOCALPLACEMENT(#75,#5);
#80=IFCPRODUCTDEFINITIONSHAPE($,$,(#81));
#81=IFCSHAPEREPRESENTATION(#4,'Box','BoundingBox',(#82));
#82=IFCBOUNDINGBOX(#6,1.,1.,1.);
#83=IFCDIRECTION((0.,0.,1.));
#84=IFCSTYLEDITEM(#82,(#85),$);
#85=IFCSURFACESTYLE($,.BOTH.,(#86));
#86=IFCSURFACESTYLESHADING(#87,$);
#87=IFCCOLOURRGB($,1.,0.,0.);
#88=IFCPRESENTATIONLAYERASSIGNMENT('Walls',$,(#81),$);
";
