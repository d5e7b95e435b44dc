//! A project's units, and their conversion to SI.

use express_runtime::{Error, Instance, Result, Store};

use crate::Measure;
use crate::access::{Access, MAX_DEPTH, first_of, noting, strictly};
use crate::relation::{AGGREGATES, DECLARES, NESTS};

#[rustfmt::skip]
const PREFIXES: [(&str, i32); 16] = [
    ("EXA", 18), ("PETA", 15), ("TERA", 12), ("GIGA", 9), ("MEGA", 6), ("KILO", 3), ("HECTO", 2),
    ("DECA", 1), ("DECI", -1), ("CENTI", -2), ("MILLI", -3), ("MICRO", -6), ("NANO", -9),
    ("PICO", -12), ("FEMTO", -15), ("ATTO", -18),
];

/// The types of numbers that have no unit.
#[rustfmt::skip]
const DIMENSIONLESS: [&str; 9] = [
    "IfcCountMeasure", "IfcInteger", "IfcNormalisedRatioMeasure", "IfcNumericMeasure",
    "IfcParameterValue", "IfcPositiveInteger", "IfcPositiveRatioMeasure", "IfcRatioMeasure",
    "IfcReal",
];

/// The units that a project assigns, for values that name none of their own.
#[derive(Clone, Debug, Default)]
pub struct Units<'m> {
    /// Each with its unit type, such as `LENGTHUNIT`.
    pub(crate) assigned: Vec<(&'m str, Instance<'m>)>,
}

/// A value in some unit, times `factor`, plus `offset`, is the value in SI.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Scale {
    pub factor: f64,
    pub offset: f64,
}

impl<'m> Units<'m> {
    /// Those of the model's project. It is found by a search, so keep the result.
    pub fn of(model: &'m Store) -> Result<Self> {
        strictly(|faults| Self::sound(model, faults))
    }

    /// As [`of`](Self::of), but a damaged unit is left out, and its error is added to `faults`.
    #[doc(hidden)]
    pub fn sound(model: &'m Store, faults: &mut Vec<Error>) -> Self {
        let project = first_of(model, entity!(IfcProject));
        project.map(|project| Self::assigned_by(project, faults)).unwrap_or_default()
    }

    /// Those that a project or a project library assigns itself.
    pub(crate) fn assigned_by(context: Instance<'m>, faults: &mut Vec<Error>) -> Self {
        let mut assigned = Vec::new();
        // A library inherits the attribute from where a project does.
        let assignment = context.optional(attribute!(IfcProject.UnitsInContext));
        if let Some(assignment) = noting(assignment, faults).flatten() {
            assignment.each_sound(attribute!(IfcUnitAssignment.Units), faults, |unit| {
                let named = unit.text(attribute!(IfcNamedUnit.UnitType));
                let derived = unit.text(attribute!(IfcDerivedUnit.UnitType));
                let money = unit.is_of(entity!(IfcMonetaryUnit)).then_some("MONETARYUNIT");
                assigned.extend(named.or(derived).or(money).map(|kind| (kind, unit)));
            });
        }
        Self { assigned }
    }

    /// The project's unit for a type such as `IfcLengthMeasure`.
    pub fn for_type(&self, measure_type: &str) -> Option<Instance<'m>> {
        let wanted = unit_type(measure_type)?;
        self.assigned.iter().find(|(kind, _)| *kind == wanted).map(|(_, unit)| *unit)
    }

    /// The unit that a value is in: its own, or that of the project library that declares its set or
    /// its owner, or else the project's.
    pub fn unit_of(&self, measure: &Measure<'m>) -> Option<Instance<'m>> {
        let stated =
            measure.own_unit().or_else(|| library_unit(measure.library?, measure.type_name()));
        stated.or_else(|| self.for_type(measure.type_name()))
    }

    /// The value in metres, kilograms, kelvins, radians and so on.
    ///
    /// `None` if it is no number, if it needs a unit and has none, or if that is money or depends
    /// on a context.
    pub fn to_si(&self, measure: &Measure<'m>) -> Result<Option<f64>> {
        let Some(number) = measure.as_f64() else { return Ok(None) };
        match self.unit_of(measure) {
            Some(unit) => Ok(Scale::of(unit)?.map(|scale| number * scale.factor + scale.offset)),
            None => Ok(DIMENSIONLESS.contains(&measure.type_name()).then_some(number)),
        }
    }

    /// A unit in words, such as `MILLIMETRE`, `foot` or `WATT METRE^-2 KELVIN^-1`.
    pub fn name(unit: Instance<'_>) -> Result<String> {
        if !unit.is_of(entity!(IfcDerivedUnit)) {
            let prefix = unit.text(attribute!(IfcSIUnit.Prefix)).unwrap_or_default();
            let names = [
                attribute!(IfcSIUnit.Name),
                attribute!(IfcConversionBasedUnit.Name),
                attribute!(IfcContextDependentUnit.Name),
                attribute!(IfcMonetaryUnit.Currency),
            ];
            let name = names.iter().find_map(|name| unit.text(name)).unwrap_or_default();
            return Ok(match name.strip_suffix("METRE") {
                Some(power) if !prefix.is_empty() => format!("{power}{prefix}METRE"),
                _ => format!("{prefix}{name}"),
            });
        }
        let mut words = Vec::new();
        for (base, exponent) in elements(unit)? {
            let name = Self::name(base)?;
            words.push(if exponent == 1.0 { name } else { format!("{name}^{exponent}") });
        }
        Ok(words.join(" "))
    }
}

/// The project library that declares `definition` itself.
#[inline]
pub(crate) fn declaring_library(definition: Instance<'_>) -> Option<Instance<'_>> {
    let mut declarations = definition.users(DECLARES.children);
    declarations.find_map(|it| it.one(DECLARES.parent).ok().filter(|&it| is_library(it)))
}

fn is_library(instance: Instance<'_>) -> bool {
    instance.is_of(entity!(IfcProjectLibrary))
}

fn whole_of(part: Instance<'_>) -> Option<Instance<'_>> {
    [&NESTS, &AGGREGATES].iter().find_map(|relation| relation.parent_of(part).ok()?)
}

/// The library whose units hold for `object`: itself, or the one that declares it or a whole of it.
pub(crate) fn library_of(object: Instance<'_>) -> Option<Instance<'_>> {
    entity!(IfcProjectLibrary).find(object.schema())?;
    let mut wholes = std::iter::successors(Some(object), |&it| whole_of(it)).take(MAX_DEPTH);
    wholes.find_map(|it| if is_library(it) { Some(it) } else { declaring_library(it) })
}

/// The unit that `library` assigns for a type, or else a library that it stands in.
pub(crate) fn library_unit<'m>(library: Instance<'m>, measure_type: &str) -> Option<Instance<'m>> {
    let above = |&it: &Instance<'m>| declaring_library(it).or_else(|| library_of(whole_of(it)?));
    let mut libraries = std::iter::successors(Some(library), above).take(MAX_DEPTH);
    libraries.find_map(|it| Units::assigned_by(it, &mut Vec::new()).for_type(measure_type))
}

/// `IfcPositiveLengthMeasure` gives `LENGTHUNIT`.
fn unit_type(measure_type: &str) -> Option<String> {
    let name = measure_type.to_ascii_uppercase();
    let name = name.strip_prefix("IFC")?.strip_suffix("MEASURE")?;
    let name = name.trim_start_matches("POSITIVE").trim_start_matches("NONNEGATIVE");
    Some(match name {
        "THERMALCONDUCTIVITY" => "THERMALCONDUCTANCEUNIT".to_owned(),
        "SECTIONALAREAINTEGRAL" => "SECTIONAREAINTEGRALUNIT".to_owned(),
        _ => format!("{name}UNIT"),
    })
}

/// The named units of a derived one, with their exponents.
fn elements(derived: Instance<'_>) -> Result<Vec<(Instance<'_>, f64)>> {
    let mut found = Vec::new();
    for element in derived.many(attribute!(IfcDerivedUnit.Elements))? {
        let base = element.one(attribute!(IfcDerivedUnitElement.Unit))?;
        found.push((base, element.number(attribute!(IfcDerivedUnitElement.Exponent))?));
    }
    Ok(found)
}

/// The way from a unit down to those of SI.
struct Walk {
    /// Counts every unit that is visited, which bounds both depth and breadth.
    steps: usize,
    /// The power of ten that a gram stands for.
    gram: i32,
}

impl Scale {
    /// `None` for a unit that SI cannot express.
    pub fn of(unit: Instance<'_>) -> Result<Option<Self>> {
        Self::after(unit, &mut Walk { steps: 0, gram: -3 })
    }

    /// As [`of`](Self::of), with the gram in the place of the kilogram.
    pub fn in_grams(unit: Instance<'_>) -> Result<Option<Self>> {
        Self::after(unit, &mut Walk { steps: 0, gram: 0 })
    }

    fn after(unit: Instance<'_>, walk: &mut Walk) -> Result<Option<Self>> {
        walk.steps += 1;
        if walk.steps > MAX_DEPTH {
            Err(unit.too_deep("units"))
        } else if unit.is_of(entity!(IfcSIUnit)) {
            Self::of_si_unit(unit, walk.gram).map(Some)
        } else if unit.is_of(entity!(IfcConversionBasedUnit)) {
            Self::of_conversion(unit, walk)
        } else if unit.is_of(entity!(IfcDerivedUnit)) {
            Self::of_derived_unit(unit, walk)
        } else {
            Ok(None)
        }
    }

    fn of_si_unit(unit: Instance<'_>, gram: i32) -> Result<Self> {
        let exponent = match unit.text(attribute!(IfcSIUnit.Prefix)) {
            None => 0,
            Some(prefix) => match PREFIXES.iter().find(|(known, _)| *known == prefix) {
                Some((_, exponent)) => *exponent,
                None => return Err(unit.bad(format!("{prefix} is no prefix of SI"))),
            },
        };
        let (exponent, offset) = match unit.text(attribute!(IfcSIUnit.Name)) {
            Some("SQUARE_METRE") => (2 * exponent, 0.0),
            Some("CUBIC_METRE") => (3 * exponent, 0.0),
            Some("GRAM") => (exponent + gram, 0.0),
            Some("DEGREE_CELSIUS") => (exponent, 273.15),
            Some(_) => (exponent, 0.0),
            None => return Err(unit.bad("it has no Name")),
        };
        Ok(Self { factor: 10_f64.powi(exponent), offset })
    }

    fn of_conversion(unit: Instance<'_>, walk: &mut Walk) -> Result<Option<Self>> {
        let conversion = unit.one(attribute!(IfcConversionBasedUnit.ConversionFactor))?;
        let mut factor = conversion.number(attribute!(IfcMeasureWithUnit.ValueComponent))?;
        let base = conversion.one(attribute!(IfcMeasureWithUnit.UnitComponent))?;
        let Some(base) = Self::after(base, walk)? else { return Ok(None) };
        let offset = attribute!(IfcConversionBasedUnitWithOffset.ConversionOffset);
        let zero = if unit.has(offset) { unit.number(offset)? } else { 0.0 };
        // Fahrenheit is written with the factor 5/9, and also with its inverse.
        if zero != 0.0 && factor == 1.8 {
            factor = factor.recip();
        }
        let factor = factor * base.factor;
        Ok(Some(Self { factor, offset: base.offset - zero * factor }))
    }

    /// A temperature in a derived unit is a difference, so it has no offset.
    fn of_derived_unit(unit: Instance<'_>, walk: &mut Walk) -> Result<Option<Self>> {
        let mut factor = 1.0;
        for (base, exponent) in elements(unit)? {
            let Some(base) = Self::after(base, walk)? else { return Ok(None) };
            factor *= base.factor.powf(exponent);
        }
        Ok(Some(Self { factor, offset: 0.0 }))
    }
}
