//! Both official views load whole, and run on both IFC4 houses.

use anyhow::Result;

use crate::conformance::{Run, Said, json_lines};

const GENERAL: &str = "concepts/IFC4_ADD2.mvdxml";
const REFERENCE: &str = "concepts/ReferenceView_V1-2.mvdxml";
const FZK: &str = "models/AC20-FZK-Haus.ifc";
const SAMPLE: &str = "models/SampleHouse4.ifc";

/// An instance, a root, a concept, and its verdict.
type Reading = (u64, &'static str, &'static str, Option<bool>);

struct Case {
    view: &'static str,
    model: &'static str,
    /// Model-labelled, from the instances' records.
    readings: &'static [Reading],
}

const CASES: [Case; 4] = [
    Case {
        view: GENERAL,
        model: FZK,
        readings: &[
            (15042, "IfcWall", "Object Typing", Some(true)),
            (15042, "IfcWall", "Axis 2D Geometry", Some(true)),
            (15042, "IfcWall", "Path Connectivity", Some(true)),
            // Its body is a swept solid.
            (15042, "IfcWall", "Body Clipping Geometry", Some(false)),
            // Its set is called BaseQuantities.
            (15042, "IfcWall", "Quantity Sets", Some(false)),
            (17468, "IfcElement", "Body Brep Geometry", Some(true)),
            // The view asks for an IfcDoorStyle too.
            (17468, "IfcDoor", "Object Typing", Some(false)),
        ],
    },
    Case {
        view: GENERAL,
        model: SAMPLE,
        readings: &[
            (4880, "IfcWall", "Body Clipping Geometry", Some(true)),
            (4880, "IfcWall", "Material Layer Set Usage", Some(true)),
            (4880, "IfcElement", "Box Geometry", Some(false)),
            (10993, "IfcElement", "Mapped Geometry", Some(true)),
        ],
    },
    Case {
        view: REFERENCE,
        model: FZK,
        readings: &[
            (17468, "IfcDoor", "Property Sets for Objects", Some(true)),
            (15042, "IfcElement", "Element Voiding", Some(false)),
            (20909, "IfcSpace", "Object Typing", Some(true)),
            (20909, "IfcObjectDefinition", "Classification", Some(true)),
            // Its rules name `Spatial Parts`, which the template lacks.
            (20909, "IfcSpace", "Spatial Decomposition", None),
        ],
    },
    Case {
        view: REFERENCE,
        model: SAMPLE,
        readings: &[
            (177, "IfcSpace", "Object Typing", Some(false)),
            (37554, "IfcElement", "Spatial Containment", Some(true)),
            // The plate is part of a curtain wall.
            (2470, "IfcElement", "Spatial Containment", Some(false)),
            (2470, "IfcElement", "Element Composition", Some(true)),
        ],
    },
];

pub(super) fn run(run: &mut Run) -> Result<()> {
    for Case { view, model, readings } in CASES {
        let Said { status, out, errors: said } =
            run.expressc(&["concepts", model, "--mvd", view, "--format", "json"])?;
        let (lost, all) = if view == GENERAL { (5, 1590) } else { (24, 538) };
        let is_counted = said.contains(&format!("note: {lost} of {all} rules cannot be evaluated"));
        let reasons = said.matches("(cannot evaluate ").count();
        let is_as_expected = status == Some(0) && is_counted && reasons == lost;
        check!(run, is_as_expected, "{view} on {model}:\n{said}");
        let lines = json_lines(&out)?;
        for &(id, root, concept, met) in readings {
            let mut lines = lines.iter();
            let line = lines.find(|line| {
                line["id"] == id && line["root"] == root && line["concept"] == concept
            });
            let is_right = line.is_some_and(|line| line["met"].as_bool() == met);
            check!(run, is_right, "{view} on {model}: {concept} of #{id} gave {line:?}");
        }
    }
    Ok(())
}
