//! `cargo run -p pump-example [FILE]`

use express_ifc4x3::*;

fn main() -> Result<()> {
    let mut model = Model::new();
    let pump_type = model.add(data::IfcPumpType {
        name: Some("Inline 40".into()),
        ..data::IfcPumpType::new("1pQ4sVb7X0Bf9kLm2Rt8Aa".into(), IfcPumpTypeEnum::Circulator)
    })?;
    let pump = model.add(data::IfcPump {
        name: Some("Cooling".into()),
        ..data::IfcPump::new("1pQ4sVb7X0Bf9kLm2Rt8Ab".into())
    })?;
    model.add(data::IfcRelDefinesByType::new(
        "1pQ4sVb7X0Bf9kLm2Rt8Ac".into(),
        vec![pump.upcast()],
        pump_type.upcast(),
    ))?;
    println!("as built: {} findings", model.validate().len());

    // A USERDEFINED pump must say what it is, in ObjectType.
    model.edit(pump, |pump| pump.predefined_type = Some(IfcPumpTypeEnum::Userdefined))?;
    for finding in model.validate() {
        println!("{finding}");
    }

    model.edit(pump, |pump| pump.object_type = Some("Glycol pump".into()))?;
    println!("repaired: {} findings", model.validate().len());

    let path = std::env::args_os().nth(1).unwrap_or_else(|| "pump.ifc".into());
    model.save(&path)?;
    println!("saved {}", path.display());
    Ok(())
}
