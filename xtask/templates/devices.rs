//! What must hold in a crate generated from a documentation page over IFC4X3.

use generated_crate::*;

fn violated(instances: &str) -> Result<Vec<String>> {
    let model = Model::from_bytes(format!("ISO-10303-21; DATA; {instances} ENDSEC; END-ISO-10303-21;").as_bytes())?;
    let findings = model.instance(1).into_iter().flat_map(Instance::validate);
    Ok(findings.filter_map(|finding| finding.rule).collect())
}

fn main() -> Result<()> {
    for entity in ["IfcPump", "IfcEngine"] {
        let device = |kind: &str| format!("#1={entity}('0000000000000000000001',$,$,$,$,$,$,$,{kind});");
        let typed = |by: &str| {
            let relation = "#3=IfcRelDefinesByType('0000000000000000000003',$,$,$,(#1),#2);";
            format!("{} #2={by}('0000000000000000000002',$,'t',$,$,$,$,$,$,.NOTDEFINED.); {relation}", device("$"))
        };
        assert_eq!(violated(&device(".USERDEFINED."))?, [format!("{entity}.CorrectPredefinedType")]);
        assert_eq!(violated(&typed("IfcFanType"))?, [format!("{entity}.CorrectTypeAssigned")]);
        assert_eq!(violated(&typed(&format!("{entity}Type")))?, [""; 0]);
    }
    // These compile only if the enums have exactly these variants.
    use {IfcFlowMovingDeviceTypeSubtype as Moving, IfcFlowStorageDeviceSubtype as Storage};
    let _ = |(Moving::IfcCompressorType(_) | Moving::IfcFanType(_) | Moving::IfcPumpType(_)): Moving| ();
    let _ = |(Storage::IfcElectricFlowStorageDevice(_) | Storage::IfcTank(_) | Storage::IfcFlowStorageDevice(_)): Storage| ();
    Ok(())
}
