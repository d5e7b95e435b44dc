//! Instances and types as text, in the words that IfcOpenShell has for them.

use express_toolkit::runtime::dictionary::{LOGICAL_ITEMS, Type};
use express_toolkit::runtime::{OwnedValue, Value};

use crate::Dictionary;
use crate::members::levels;
use crate::view::View;

/// As in Part 21, but with the schema's spelling of names, and strings as they are.
pub fn repr(view: View<'_>) -> String {
    match view {
        View::Instance(instance) => {
            let row = OwnedValue::List(instance.values().map(Value::to_owned_value).collect());
            format!("#{}={}{}", instance.id(), instance.entity_name(), value(&row))
        }
        View::Value(typed) => value(&typed.whole()),
    }
}

fn value(owned: &OwnedValue) -> String {
    match owned {
        OwnedValue::Derived => "*".to_owned(),
        OwnedValue::Logical(logical) => format!(".{}.", LOGICAL_ITEMS[*logical as usize]),
        OwnedValue::Integer(integer) => integer.to_string(),
        OwnedValue::Real(number) => real(*number),
        OwnedValue::String(text) => format!("'{text}'"),
        OwnedValue::Binary(bits) => format!("\"{}\"", bits.to_hex()),
        OwnedValue::Enumeration(item) => format!(".{item}."),
        OwnedValue::Reference(id) => format!("#{id}"),
        OwnedValue::List(members) => {
            format!("({})", members.iter().map(value).collect::<Vec<_>>().join(","))
        }
        OwnedValue::Typed(name, inner) => format!("{name}({})", value(inner)),
        _ => "$".to_owned(),
    }
}

/// With an exponent only where that is shorter, and always with a point.
fn real(number: f64) -> String {
    let with_point =
        |digits: &str| format!("{digits}{}", if digits.contains('.') { "" } else { "." });
    let (fixed, scientific) = (number.to_string(), format!("{number:e}"));
    let Some((digits, exponent)) = scientific.split_once('e') else { return fixed };
    let exponent = format!("E{:+03}", exponent.parse::<i32>().unwrap_or(0));
    match fixed.len() <= digits.len() + exponent.len() {
        true => with_point(&fixed),
        false => with_point(digits) + &exponent,
    }
}

/// The kind of the values of `ty`, which is `None` for a derived attribute.
pub fn kind(schema: Dictionary, ty: Option<Type>) -> String {
    let Some(ty) = ty else { return "DERIVED".to_owned() };
    let word = |ty| match schema.concrete(ty) {
        Some(Type::Aggregate(_)) => "AGGREGATE OF ",
        Some(Type::Boolean) => "BOOL",
        Some(Type::Logical) => "LOGICAL",
        Some(Type::Integer) => "INT",
        Some(Type::Real | Type::Number) => "DOUBLE",
        Some(Type::String(_)) => "STRING",
        Some(Type::Binary(_)) => "BINARY",
        Some(Type::Generic) => "UNKNOWN",
        _ if schema.is_enumeration(ty) => "ENUMERATION",
        _ => "ENTITY INSTANCE",
    };
    levels(schema, &ty).map(word).collect()
}
