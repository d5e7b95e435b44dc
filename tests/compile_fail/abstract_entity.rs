use express_example::*;

fn main() {
    let mut model = Model::new();
    model.add(data::Port { host: Ref::from_id(1) }).unwrap();
}
