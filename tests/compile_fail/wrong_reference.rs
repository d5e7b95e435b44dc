use express_example::*;

fn main() {
    let mut model = Model::new();
    let company = model.add(data::Company::new("a".into())).unwrap();
    model.add(data::Outlet::new(company)).unwrap();
}
