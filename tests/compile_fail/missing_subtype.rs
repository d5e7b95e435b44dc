use express_example::*;

fn main() {
    let mut model = Model::new();
    match model.instances::<Port>().next().unwrap().subtype() {
        Some(PortSubtype::Inlet(_)) | None => model.discard_unreadable(),
    }
}
