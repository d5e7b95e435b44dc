use express_example::*;

fn main() {
    let mut model = Model::new();
    model.add(data::Company {}).unwrap();
}
