//! `expressc dump`

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use express_runtime::{Instance, Logical, Store, Value};

use super::{suggestion, tell};
use crate::Outcome;
use crate::input::{self, Input};
use crate::schema::{Choice, Loaded};

#[derive(clap::Args)]
pub struct Arguments {
    /// The model, or `-` for standard input
    file: PathBuf,
    /// Only instances of this entity and its subtypes
    #[arg(long = "type", value_name = "ENTITY")]
    entity: Option<String>,
    /// Only the instance #N
    #[arg(long, value_name = "N", value_parser = |id: &str| id.trim_start_matches('#').parse::<u64>())]
    id: Option<u64>,
    #[command(flatten)]
    choice: Choice,
}

fn read(arguments: &Arguments, chosen: Option<Loaded>) -> Result<Store> {
    let input = Input::open(&arguments.file)?;
    let names = input.file_schemas()?;
    let schema = chosen.map_or_else(|| Loaded::for_header(&names, false), Ok)?;
    schema.note(&names).iter().for_each(|note| tell(format_args!("note: {note}")));
    input.read(schema.dictionary(), 0)
}

pub fn run(arguments: &Arguments) -> Result<Outcome> {
    let store = read(arguments, Loaded::chosen(&arguments.choice, &[], false)?)
        .map_err(|error| input::naming(&arguments.file, error))?;
    let schema = store.schema();
    let is_of = |instance: Instance<'_>, entity: &str| {
        instance.is_a(entity) || instance.entity_name().eq_ignore_ascii_case(entity)
    };
    if let Some(entity) = &arguments.entity
        && schema.find_entity(entity).is_none()
        && !store.iter().any(|instance| is_of(instance, entity))
    {
        bail!(
            "{} has no entity `{entity}`{}",
            schema.name(),
            suggestion(entity, schema.entities.iter().map(|entity| entity.name))
        );
    }
    if let Some(id) = arguments.id.filter(|&id| store.instance(id).is_none()) {
        store.check_complete().with_context(|| {
            format!("{}: #{id} is not among the readable instances", arguments.file.display())
        })?;
        bail!("{} has no instance #{id}", arguments.file.display());
    }
    let mut out = io::BufWriter::new(io::stdout().lock());
    let is_wanted = |instance: &Instance<'_>| {
        arguments.id.is_none_or(|id| instance.id() == id)
            && arguments.entity.as_ref().is_none_or(|entity| is_of(*instance, entity))
    };
    store.iter().filter(is_wanted).try_for_each(|instance| line(&mut out, instance))?;
    out.flush()?;
    let lost = store.check_complete().err();
    lost.iter()
        .for_each(|error| tell(format_args!("warning: {}: {error}", arguments.file.display())));
    Ok(Outcome::faults_if(lost.is_some()))
}

fn string(out: &mut impl Write, text: &str) -> io::Result<()> {
    Ok(serde_json::to_writer(out, text)?)
}

fn line(out: &mut impl Write, instance: Instance<'_>) -> io::Result<()> {
    write!(out, "{{\"id\":{},\"type\":", instance.id())?;
    string(out, &instance.entity_name())?;
    out.write_all(b",\"attributes\":{")?;
    for (position, (name, attribute)) in (1..).zip(instance.attributes()) {
        out.write_all(if position == 1 { b"" } else { b"," })?;
        string(out, &name.unwrap_or_else(|| position.to_string().into()))?;
        out.write_all(b":")?;
        value(out, attribute)?;
    }
    out.write_all(b"}}\n")
}

fn value(out: &mut impl Write, shown: Value<'_>) -> io::Result<()> {
    match shown {
        Value::Unset => out.write_all(b"null"),
        Value::Derived => out.write_all(b"{\"derived\":true}"),
        Value::Logical(Logical::Unknown) => string(out, "UNKNOWN"),
        Value::Logical(known) => write!(out, "{}", known.is_true()),
        Value::Integer(integer) => write!(out, "{integer}"),
        Value::Real(real) => Ok(serde_json::to_writer(out, &real)?),
        Value::String(text) | Value::Enumeration(text) => string(out, text),
        Value::Binary(hex) => write!(out, "{{\"binary\":\"{hex}\"}}"),
        Value::Instance(instance) => write!(out, "{{\"ref\":{}}}", instance.id()),
        Value::Dangling(id) => write!(out, "{{\"ref\":{id}}}"),
        Value::List(list) => {
            out.write_all(b"[")?;
            for (at, member) in list.iter().enumerate() {
                out.write_all(if at == 0 { b"" } else { b"," })?;
                value(out, member)?;
            }
            out.write_all(b"]")
        }
        Value::Typed(typed) => {
            write!(out, "{{\"type\":\"{}\",\"value\":", typed.name())?;
            value(out, typed.value())?;
            out.write_all(b"}")
        }
        Value::Malformed(token) => write!(out, "{}", serde_json::json!({ "malformed": token })),
        other => string(out, &other.to_string()),
    }
}
