//! PJS001: a project's converted units have standard names and factors.

use express_runtime::{Finding, Instance};

use super::fault;
use crate::access::Access;
use crate::units::Scale;

/// A factor may differ from the standard one by this part of it.
const TOLERANCE: f64 = 1e-6;

/// The standard units, each with its size in metres, kilograms and so on, as the rule rounds it.
#[rustfmt::skip]
const STANDARD: [(&str, f64); 33] = [
    ("inch", 0.0254), ("foot", 0.3048), ("US survey foot", 1200.0 / 3937.0), ("yard", 0.9144),
    ("mile", 1609.344),
    ("square inch", 6.4516e-4), ("square foot", 0.092_903_04), ("square yard", 0.836_127_36),
    ("acre", 4046.873), ("square mile", 2_589_988.0),
    ("cubic inch", 1.638_706e-5), ("cubic foot", 0.028_316_846_592), ("cubic yard", 0.764_554_9),
    ("litre", 0.001), ("fluid ounce UK", 2.841_306_25e-5), ("fluid ounce US", 2.957_353e-5),
    ("pint UK", 5.68e-4), ("pint US", 4.731_765e-4), ("gallon UK", 4.546e-3),
    ("gallon US", 3.785_412e-3),
    ("degree", std::f64::consts::PI / 180.0),
    ("ounce", 0.028_349_523_125), ("pound", 0.453_592_37), ("ton UK", 1_016.046_908_8),
    ("ton US", 907.184_74),
    ("lbf", 4.448_221_615_3), ("kip", 4_448.221_615_3), ("psi", 6_894.757_293_2),
    ("ksi", 6_894_757.293_2), ("minute", 60.0), ("hour", 3600.0), ("day", 86_400.0),
    ("btu", 1055.056),
];

/// The types of unit that must have a standard name, each with the SI unit to convert it to.
const BASES: [(&str, &str); 4] = [
    ("LENGTHUNIT", "METRE"),
    ("AREAUNIT", "SQUARE_METRE"),
    ("VOLUMEUNIT", "CUBIC_METRE"),
    ("PLANEANGLEUNIT", "RADIAN"),
];

pub(super) fn check(project: Instance<'_>, findings: &mut Vec<Finding>) {
    let Ok(assignment) = project.one(attribute!(IfcProject.UnitsInContext)) else { return };
    assignment.each_sound(attribute!(IfcUnitAssignment.Units), &mut Vec::new(), |unit| {
        if unit.is_of(entity!(IfcConversionBasedUnit))
            && !unit.is_of(entity!(IfcConversionBasedUnitWithOffset))
        {
            check_unit(unit, &mut |rule, message| findings.push(fault(unit, rule, message)));
        }
    });
}

fn check_unit(unit: Instance<'_>, report: &mut dyn FnMut(&str, String)) {
    let name = unit.text(attribute!(IfcConversionBasedUnit.Name)).unwrap_or_default();
    let standard = STANDARD.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
    let unit_type = unit.text(attribute!(IfcNamedUnit.UnitType));
    let wanted_base = BASES.iter().find(|(it, _)| Some(*it) == unit_type).map(|(_, base)| *base);
    if standard.is_none() && wanted_base.is_some() {
        let message = "This unit's name is not a standard one. Use one such as 'foot', \
            'square foot', 'litre' or 'degree'.";
        report("PJS001.Name", message.to_owned());
    }
    let conversion = unit.one(attribute!(IfcConversionBasedUnit.ConversionFactor));
    let Ok(base) = conversion.and_then(|it| it.one(attribute!(IfcMeasureWithUnit.UnitComponent)))
    else {
        return;
    };
    let base_name = base.text(attribute!(IfcSIUnit.Name));
    if base_name.is_none() || wanted_base.is_some_and(|wanted| base_name != Some(wanted)) {
        let wanted = wanted_base.unwrap_or("an SI unit");
        let message = format!("This unit is defined by {base:?}. Define it by {wanted}.");
        return report("PJS001.Base", message);
    }
    if let (Some((_, size)), Ok(Some(scale)), Ok(Some(base_scale))) =
        (standard, Scale::of(unit), Scale::of(base))
        && (scale.factor - size).abs() > TOLERANCE * size
    {
        let [found, wanted] = [scale.factor, *size].map(|it| (it / base_scale.factor) as f32);
        report("PJS001.Factor", format!("This unit's factor is {found}. Make it {wanted}."));
    }
}
