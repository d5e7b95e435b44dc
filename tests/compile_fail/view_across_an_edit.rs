use express_example::*;

fn main() {
    let mut model = Model::new();
    let pump: Pump = model.instances().next().unwrap();
    model.remove(&[1]).unwrap();
    pump.kind().unwrap();
}
