use express_example::*;

fn main() {
    let mut model = Model::new();
    let pump: Ref<data::Pump> = Ref::<data::Equipment>::from_id(1).upcast();
    model.remove(&[pump.id()]).unwrap();
}
