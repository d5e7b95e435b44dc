//! A document's format: an instance in IFC2X3, and a media type such as `application/pdf` since IFC4.
//!
//! A media type has no place for the file extension, so that goes into the parameter `extension`.

use express_diff::migrate::support::{Leftover, MigrationDraft};
use express_runtime::{Instance, OwnedValue};

use super::{Result, text};

/// What can stand before the slash, by IANA's register.
const TOP_LEVEL_TYPES: &str = "application audio font image message model multipart text video";

/// The media type for an IfcDocumentElectronicFormat. An extension that stands alone stays as it is.
pub(super) fn text_of(format: Instance<'_>) -> Option<String> {
    let parts = [text(format, "MimeContentType"), text(format, "MimeSubtype")];
    let media_type = parts.into_iter().flatten().collect::<Vec<_>>().join("/");
    match text(format, "FileExtension") {
        Some(extension) if media_type.is_empty() => Some(extension.to_owned()),
        Some(extension) => Some(format!("{media_type}; extension={extension}")),
        None => Some(media_type).filter(|media_type| !media_type.is_empty()),
    }
}

/// The attributes of an IfcDocumentElectronicFormat, and whether they hold all of `text`.
fn parse(text: &str) -> (Vec<(&'static str, &str)>, bool) {
    let mut parts = text.split(';').map(str::trim);
    let essence = parts.next().unwrap_or_default();
    let parameters: Vec<&str> = parts.filter(|part| !part.is_empty()).collect();
    let extension = parameters.iter().find_map(|parameter| {
        let (name, value) = parameter.split_once('=')?;
        name.trim().eq_ignore_ascii_case("extension").then(|| value.trim().trim_matches('"'))
    });
    let is_top_level = TOP_LEVEL_TYPES.split(' ').any(|it| it.eq_ignore_ascii_case(essence));
    let mut values = match essence.split_once('/') {
        Some((kind, subtype)) => vec![("MimeContentType", kind), ("MimeSubtype", subtype)],
        None if is_top_level => vec![("MimeContentType", essence)],
        None if extension.is_some() => vec![("MimeSubtype", essence)],
        None => vec![("FileExtension", essence)],
    };
    values.extend(extension.map(|extension| ("FileExtension", extension)));
    (values, parameters.len() == usize::from(extension.is_some()))
}

/// Adds the format that `text`, the value of `leftover`, stands for.
pub(super) fn add_format<'s>(
    draft: &mut MigrationDraft<'s>,
    leftover: &Leftover<'s>,
    text: &str,
) -> Result<OwnedValue> {
    let (values, is_whole) = parse(text);
    if !is_whole {
        draft.lost(leftover.owner, leftover.attribute, "IFC2X3 has no place for its parameters");
    }
    let values: Vec<_> = values.into_iter().map(|(name, text)| (name, text.into())).collect();
    let format = draft.add("IfcDocumentElectronicFormat", &values, "a format that was text")?;
    Ok(OwnedValue::Reference(format))
}

#[test]
fn a_parameter_is_not_part_of_the_subtype() {
    let [kind, subtype, extension] = ["MimeContentType", "MimeSubtype", "FileExtension"];
    for (text, values, is_whole) in [
        (
            "text/csv;Extension=\"txt\"",
            vec![(kind, "text"), (subtype, "csv"), (extension, "txt")],
            true,
        ),
        ("text/csv; charset=utf-8", vec![(kind, "text"), (subtype, "csv")], false),
        ("image", vec![(kind, "image")], true),
        ("dwg", vec![(extension, "dwg")], true),
    ] {
        assert_eq!(parse(text), (values, is_whole));
    }
}
