//! Templates in words.

use std::fmt;

use super::{Applicable, Holder, PropertyTemplate, SetTemplate};

impl fmt::Display for Applicable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.predefined_type {
            Some(item) => write!(f, "{}/{item}", self.entity),
            None => f.write_str(&self.entity),
        }
    }
}

impl fmt::Display for Holder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::TypeOrOccurrence => "a type or an occurrence",
            Self::Type => "a type",
            Self::Occurrence => "an occurrence",
            Self::PerformanceHistory => "a performance history",
            Self::Material => "a material",
            Self::Profile => "a profile",
        })
    }
}

impl PropertyTemplate {
    /// Its kind and types, such as `bounded IfcPressureMeasure`.
    pub(crate) fn form(&self) -> String {
        let types: Vec<&str> =
            self.value_type.iter().chain(&self.defined_type).map(String::as_str).collect();
        format!("{} {}", self.kind, types.join(" to ")).trim_end().to_owned()
    }
}

fn write_properties(
    f: &mut fmt::Formatter<'_>,
    properties: &[PropertyTemplate],
    indent: usize,
) -> fmt::Result {
    let width = properties.iter().map(|it| it.name.chars().count()).max().unwrap_or(0).min(60);
    for property in properties {
        write!(f, "{:indent$}{:width$}  {}", "", property.name, property.form())?;
        if !property.items.is_empty() {
            write!(f, ": {}", property.items.join(", "))?;
        }
        writeln!(f)?;
        write_properties(f, &property.parts, indent + 2)?;
    }
    Ok(())
}

impl fmt::Display for SetTemplate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sort = if self.is_quantity_set { "Quantities" } else { "Properties" };
        writeln!(f, "{}, held by {}", self.name, self.holder)?;
        if !self.applies_to.is_empty() {
            writeln!(f, "\nApplies to")?;
        }
        for applicable in &self.applies_to {
            writeln!(f, "  {applicable}")?;
        }
        writeln!(f, "\n{sort}")?;
        write_properties(f, &self.properties, 2)
    }
}
