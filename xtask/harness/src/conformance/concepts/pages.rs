//! A device as its page describes it meets the page's concepts, and each fault fails one alone.

use anyhow::Result;

use crate::conformance::{Run, text};

#[derive(Clone)]
struct Device {
    page: &'static str,
    entity: &'static str,
    type_entity: &'static str,
    sets: Vec<&'static str>,
    quantities: Option<&'static str>,
    has_material: bool,
    /// The first is a sink, and the last a source.
    ports: Vec<Port>,
}

#[derive(Clone)]
struct Port {
    name: &'static str,
    flow: &'static str,
    system: &'static str,
}

fn devices() -> [Device; 2] {
    let port = |name, flow, system| Port { name, flow, system };
    let pump = Device {
        page: "pages/IfcPump-4x2.txt",
        entity: "IFCPUMP",
        type_entity: "IFCPUMPTYPE",
        sets: vec!["Pset_PumpOccurrence", "Pset_PumpTypeCommon"],
        quantities: Some("Qto_PumpBaseQuantities"),
        has_material: true,
        ports: vec![
            port("Inlet", "SINK", "NOTDEFINED"),
            port("Power", "SINK", "ELECTRICAL"),
            port("Outlet", "SOURCE", "NOTDEFINED"),
        ],
    };
    let engine = Device {
        page: "pages/IfcEngine.txt",
        entity: "IFCENGINE",
        type_entity: "IFCENGINETYPE",
        sets: vec!["Pset_EngineTypeCommon"],
        quantities: Some("Qto_EngineBaseQuantities"),
        has_material: true,
        ports: vec![port("Fuel", "SINK", "GAS"), port("Drive", "SOURCE", "NOTDEFINED")],
    };
    [pump, engine]
}

/// A change to a device, and the concept that then fails.
type Fault = (fn(&mut Device), Option<&'static str>);

const FAULTS: [Fault; 8] = [
    (|_| {}, None),
    (|device| device.type_entity = "IFCFANTYPE", Some("Object Typing")),
    (|device| device.sets.truncate(device.sets.len() - 1), Some("Property Sets for Objects")),
    (|device| device.quantities = None, Some("Quantity Sets")),
    (|device| device.has_material = false, Some("Material")),
    (|device| device.ports.truncate(device.ports.len() - 1), Some("Port")),
    (|device| device.ports[0].flow = "SOURCE", Some("Port")),
    (swap_directions, Some("Port")),
];

fn swap_directions(device: &mut Device) {
    let last = device.ports.len() - 1;
    device.ports[0].flow = "SOURCE";
    device.ports[last].flow = "SINK";
}

/// The instances of a model, numbered from 1.
#[derive(Default)]
struct Records(Vec<String>);

impl Records {
    fn add(&mut self, record: &str) -> String {
        let id = self.0.len() + 1;
        self.0.push(format!("#{id}={record};\n"));
        format!("#{id}")
    }

    /// Adds an IfcRoot. `rest` follows its description.
    fn rooted(&mut self, entity: &str, name: &str, rest: &str) -> String {
        self.add(&format!("{entity}('{:022}',$,'{name}',$,{rest})", self.0.len()))
    }
}

fn model(device: &Device, schema: &str) -> String {
    let mut records = Records::default();
    let own = records.rooted(device.entity, "Device", "$,$,$,$,$");
    let relate = |records: &mut Records, relation: &str, other: &str| {
        records.rooted(relation, "", &format!("({own}),{other}"));
    };
    let ty = records.rooted(device.type_entity, "Type", "$,$,$,$,$,.NOTDEFINED.");
    relate(&mut records, "IFCRELDEFINESBYTYPE", &ty);
    let property = records.add("IFCPROPERTYSINGLEVALUE('Reference',$,IFCIDENTIFIER('A'),$)");
    for name in &device.sets {
        let set = records.rooted("IFCPROPERTYSET", name, &format!("({property})"));
        relate(&mut records, "IFCRELDEFINESBYPROPERTIES", &set);
    }
    if let Some(name) = device.quantities {
        let weight = records.add("IFCQUANTITYWEIGHT('GrossWeight',$,$,40.,$)");
        let set = records.rooted("IFCELEMENTQUANTITY", name, &format!("$,({weight})"));
        relate(&mut records, "IFCRELDEFINESBYPROPERTIES", &set);
    }
    if device.has_material {
        let iron = records.add("IFCMATERIAL('Iron',$,$)");
        let casing = records.add(&format!("IFCMATERIALCONSTITUENT('Casing',$,{iron},$,$)"));
        let set = records.add(&format!("IFCMATERIALCONSTITUENTSET($,$,({casing}))"));
        relate(&mut records, "IFCRELASSOCIATESMATERIAL", &set);
    }
    let mut ports = Vec::new();
    for Port { name, flow, system } in &device.ports {
        let rest = format!("$,$,$,.{flow}.,$,.{system}.");
        ports.push(records.rooted("IFCDISTRIBUTIONPORT", name, &rest));
    }
    records.rooted("IFCRELNESTS", "", &format!("{own},({})", ports.join(",")));
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n\
         FILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;\n{}ENDSEC;\nEND-ISO-10303-21;\n",
        records.0.concat()
    )
}

pub(super) fn run(run: &mut Run) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("device.ifc");
    for schema in ["IFC4", "IFC4X3_ADD2"] {
        for sound in devices() {
            for (at, (change, failing)) in FAULTS.into_iter().enumerate() {
                let mut device = sound.clone();
                change(&mut device);
                std::fs::write(&path, model(&device, schema))?;
                let path = path.to_string_lossy();
                let lines =
                    run.json_lines(&["concepts", &path, "--mvd", device.page, "--format", "json"])?;
                let unmet = lines.iter().filter(|line| line["met"] != true);
                let unmet: Vec<_> =
                    unmet.map(|line| (text(&line["concept"]), &line["met"])).collect();
                let is_right = match (&unmet[..], failing) {
                    ([], None) => true,
                    ([(concept, met)], Some(failing)) => *concept == failing && **met == false,
                    _ => false,
                };
                let is_right = lines.len() == 5 && is_right;
                check!(run, is_right, "{}, {schema}, fault {at}: {unmet:?} not met", device.page);
            }
        }
    }
    Ok(())
}
