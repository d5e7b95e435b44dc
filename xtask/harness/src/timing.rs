//! Our side of the read and write benchmarks.

use std::fs::File;
use std::path::Path;
use std::time::Instant;

use anyhow::Result;
use express_toolkit::Schemas;
use serde_json::json;

/// Reading decodes every value; nothing is left for later. Like the peers', the write is not synced.
pub fn run(model: &Path, output: Option<&Path>) -> Result<()> {
    let start = Instant::now();
    let store = Schemas::standard().open(model)?.into_store();
    let read = start.elapsed();
    if let Some(output) = output {
        store.write(File::create(output)?)?;
    }
    let write = start.elapsed() - read;
    println!("{}", json!({ "read": read.as_secs_f64(), "write": write.as_secs_f64() }));
    Ok(())
}

/// Adds `turns` relations, each after reading an inverse attribute.
pub fn edit_loop(turns: usize) -> Result<()> {
    use express_ifc4::{Model, data, new};
    let id = |kind: u8, at: usize| format!("{kind}{at:021}");
    let mut model = Model::new();
    let group = model.add(new!(data::IfcGroup(id(0, 0))))?;
    let walls = (0..turns).map(|at| model.add(new!(data::IfcWall(id(1, at)))));
    let walls = walls.collect::<Result<Vec<_>, _>>()?;
    let start = Instant::now();
    for (at, wall) in walls.into_iter().enumerate() {
        if model.get(wall).is_some_and(|wall| wall.has_assignments().is_empty()) {
            model.add(new!(data::IfcRelAssignsToGroup(id(2, at), [wall], group)))?;
        }
    }
    println!("{}", json!({ "write": start.elapsed().as_secs_f64() }));
    anyhow::ensure!(model.len() == 2 * turns + 1, "a relation is missing");
    Ok(())
}

/// Gives each of `count` walls a storey, a type and a material, and then moves them to the site in
/// a random order.
pub fn relate(count: usize) -> Result<()> {
    use express_ifc::prelude::*;
    use express_ifc4::{IfcWallTypeEnum, Model, data, new};
    let mut model = Model::new();
    let project = model.start_project("Walls")?;
    let kind = model.add(new!(data::IfcWallType(GlobalId::random(), IfcWallTypeEnum::Standard)))?;
    express_runtime::Store::set(&mut model, kind.id(), "Name", "Outer wall")?;
    let brick = model.add(new!(data::IfcMaterial("Brick")))?;
    let walls = (0..count).map(|_| model.add(new!(data::IfcWall(GlobalId::random()))));
    let walls = walls.collect::<Result<Vec<_>, _>>()?;
    let mut shuffled = walls.clone();
    fastrand::Rng::with_seed(1).shuffle(&mut shuffled);
    let start = Instant::now();
    for &wall in &walls {
        model.set_container(wall, project.storey)?;
        model.set_type(wall, kind)?;
        model.set_material(wall, brick)?;
    }
    for wall in shuffled {
        model.set_container(wall, project.site)?;
    }
    println!("{}", json!({ "write": start.elapsed().as_secs_f64() }));
    let finding = model.validate().into_iter().next();
    anyhow::ensure!(finding.is_none(), "the walls are not related rightly: {finding:?}");
    Ok(())
}
