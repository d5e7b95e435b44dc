use express_example::*;

fn main() {
    let mut model = Model::new();
    let company = model.add(data::Company::new("a".into())).unwrap();
    let _: data::Anything = company.select();
}
