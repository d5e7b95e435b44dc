mod library {
    include!(concat!(env!("OUT_DIR"), "/library.rs"));
}

use library::{Author, Model, data};

fn main() -> library::Result<()> {
    let mut model = Model::new();
    let author = model.add(data::Author::new("Anonymous".into()))?;
    model.add(data::Book { pages: Some(0), ..data::Book::new("Blank".into(), vec![author]) })?;

    for author in model.instances::<Author>() {
        println!("{} wrote {} book", author.name()?, author.books().len());
    }
    for finding in model.validate() {
        println!("{finding}");
    }
    Ok(())
}
