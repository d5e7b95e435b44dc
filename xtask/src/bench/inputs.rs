//! The models that the benchmark makes for itself.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use express_runtime::{Reader, Schema, atomic};

pub type Out<'o> = &'o mut dyn Write;

pub fn schema_of(model: &Path) -> Option<String> {
    express_runtime::file_schemas(File::open(model).ok()?).ok()?.pop()
}

pub fn instance_count(model: &Path) -> Result<f64> {
    Ok(Reader::new(&Schema::EMPTY).open(model)?.len() as f64)
}

fn global_id(number: u64) -> String {
    format!("{number:022}")
}

/// Copies instances that stand one to a line, with `offset` added to every id and fresh GlobalIds.
/// Returns the highest id.
fn copy_instances(out: Out<'_>, text: &str, offset: u64) -> io::Result<u64> {
    let mut highest = offset;
    for line in text.lines().filter(|line| line.starts_with('#')) {
        let mut own = None;
        for (at, part) in line.split('\'').enumerate() {
            out.write_all(if at == 0 { b"" } else { b"'" })?;
            if at % 2 == 1 {
                let is_global_id = at == 1
                    && part.len() == 22
                    && part.starts_with(['0', '1', '2', '3'])
                    && !part.contains(' ');
                if is_global_id {
                    write!(out, "{}", global_id(own.unwrap_or(0)))?
                } else {
                    out.write_all(part.as_bytes())?
                }
                continue;
            }
            let mut pieces = part.split('#');
            out.write_all(pieces.next().unwrap_or_default().as_bytes())?;
            for piece in pieces {
                let (digits, rest) =
                    piece.split_at(piece.bytes().take_while(u8::is_ascii_digit).count());
                let id = digits.parse::<u64>().map_err(io::Error::other)? + offset;
                highest = highest.max(*own.get_or_insert(id));
                write!(out, "#{id}{rest}")?;
            }
        }
        out.write_all(b"\n")?;
    }
    Ok(highest)
}

/// The model with one instance to a line.
fn rewritten(model: &Path) -> Result<String> {
    let mut bytes = Vec::new();
    Reader::new(&Schema::EMPTY).open(model)?.write(&mut bytes)?;
    Ok(String::from_utf8(bytes)?)
}

/// A model of about `megabytes`, from the models that share the first one's schema.
pub fn repeated(models: &[PathBuf], megabytes: u64, folder: &Path) -> Result<PathBuf> {
    let first = models.first().context("no model to repeat")?;
    let name = first.file_name().unwrap_or_default().display();
    let path = folder.join(format!("{megabytes}-mb-of-{name}"));
    if path.exists() {
        return Ok(path);
    }
    let schema = schema_of(first);
    let alike = models.iter().filter(|model| schema_of(model) == schema);
    let texts = alike.map(|model| rewritten(model)).collect::<Result<Vec<String>>>()?;
    write_as(&path, &schema.unwrap_or_default(), &|out| {
        let mut offset = 0;
        let mut written = 0;
        for text in texts.iter().cycle() {
            let mut copy = Vec::new();
            offset = copy_instances(&mut copy, text, offset)?;
            out.write_all(&copy)?;
            written += copy.len() as u64;
            if written + copy.len() as u64 / 2 >= megabytes * 1_000_000 {
                break;
            }
        }
        Ok(())
    })?;
    Ok(path)
}

/// Writes `count` copies of `model` to `path`, each under fresh ids.
pub fn copies(model: &Path, count: u64, path: &Path) -> Result<()> {
    let text = rewritten(model)?;
    Ok(write_as(path, &schema_of(model).unwrap_or_default(), &|out| {
        let mut offset = 0;
        for _ in 0..count {
            offset = copy_instances(out, &text, offset)?;
        }
        Ok(())
    })?)
}

pub fn write_as(
    path: &Path,
    schema: &str,
    data: &dyn Fn(Out<'_>) -> io::Result<()>,
) -> io::Result<()> {
    atomic::write(path, |file| {
        let mut out = BufWriter::new(file);
        writeln!(
            out,
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;"
        )?;
        data(&mut out)?;
        writeln!(out, "ENDSEC;\nEND-ISO-10303-21;")?;
        out.flush()
    })
}

pub fn write_model(path: &Path, data: &dyn Fn(Out<'_>) -> io::Result<()>) -> io::Result<()> {
    write_as(path, "IFC4X3_ADD2", data)
}

fn pump(out: Out<'_>, id: u64) -> io::Result<()> {
    writeln!(out, "#{id}=IFCPUMP('{}',$,$,$,$,$,$,$,.CIRCULATOR.);", global_id(id))
}

pub fn ten_instances(folder: &Path) -> io::Result<PathBuf> {
    let path = folder.join("ten.ifc");
    write_model(&path, &|out| (1..=10).try_for_each(|id| pump(out, id)))?;
    Ok(path)
}

fn joined(count: u64, item: impl Fn(u64) -> String) -> String {
    (1..=count).map(item).collect::<Vec<_>>().join(",")
}

type Writer = fn(Out<'_>, u64) -> io::Result<()>;

/// Valid models on which a careless validator takes quadratic time, each with its smaller size.
pub const HARD_CASES: [(&str, u64, Writer); 6] = [
    ("A SET, by members", 100_000, |out, count| {
        for id in 1..=count {
            writeln!(out, "#{id}=IFCPROPERTYSINGLEVALUE('p{id}',$,$,$);")?;
        }
        let members = joined(count, |id| format!("#{id}"));
        writeln!(out, "#{}=IFCPROPERTYSET('{}',$,'set',$,({members}));", count + 1, global_id(0))
    }),
    ("Relations to one object", 100_000, |out, count| {
        pump(out, 1)?;
        writeln!(out, "#2=IFCPROPERTYSINGLEVALUE('p',$,$,$);")?;
        (2..count + 2).map(|at| (2 * at, 2 * at + 1)).try_for_each(|(set, relation)| {
            writeln!(out, "#{set}=IFCPROPERTYSET('{}',$,'s{set}',$,(#2));", global_id(set))?;
            let id = global_id(relation);
            writeln!(out, "#{relation}=IFCRELDEFINESBYPROPERTIES('{id}',$,$,$,(#1),#{set});")
        })
    }),
    ("A chain of placements", 100_000, |out, count| {
        writeln!(out, "#1=IFCCARTESIANPOINT((0.,0.,0.));\n#2=IFCAXIS2PLACEMENT3D(#1,$,$);")?;
        writeln!(out, "#3=IFCLOCALPLACEMENT($,#2);")?;
        (4..count + 3).try_for_each(|id| writeln!(out, "#{id}=IFCLOCALPLACEMENT(#{},#2);", id - 1))
    }),
    ("A UNIQUE rule, by instances", 1_000_000, |out, count| {
        (1..=count).try_for_each(|id| pump(out, id))
    }),
    ("Sparse huge ids", 100_000, |out, count| {
        (1..=count).map(|at| at << 42).try_for_each(|id| {
            writeln!(out, "#{id}=IFCCARTESIANPOINT((0.,0.));")?;
            writeln!(out, "#{}=IFCAXIS2PLACEMENT2D(#{id},$);", id + 1)
        })
    }),
    ("A mesh in one instance, by points", 1_000_000, |out, count| {
        let points = joined(count, |at| format!("({at}.5,{}.25,0.)", at % 97));
        let triangles = joined(count - 2, |at| format!("({at},{},{})", at + 1, at + 2));
        writeln!(out, "#1=IFCCARTESIANPOINTLIST3D(({points}),$);")?;
        writeln!(out, "#2=IFCTRIANGULATEDFACESET(#1,$,$,({triangles}),$);")
    }),
];
