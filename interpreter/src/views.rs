//! Operations on values of a static type.

use express_codegen::ir::{Expr, Form, Op, Storage, Typed};
use express_codegen::model::{AttributeId, EntityId};
use express_runtime::eval::view::{Entity, List, Member};
use express_runtime::eval::{Int, Real, Val};

use crate::builder::Builder;
use crate::code::{Code, Scalar, Value};
use crate::frame::Env;

/// The way to a view of an entity.
enum Path {
    Variable(Value),
    Part(Box<Path>, AttributeId),
    Group(Box<Path>, EntityId),
    Member(Box<ListPath>, Scalar<Int>),
}

/// The way to a view of a list.
enum ListPath {
    Variable(Value),
    Part(Path, AttributeId),
}

/// SELF or a variable, in place.
#[inline(always)]
fn in_place<'f, 'm>(variable: &Value, env: &Env<'f, 'm>) -> &'f Val<'m> {
    match *variable {
        Value::Variable(slot) => &env.slots[slot],
        Value::Bound(levels) => env.bound(levels),
        Value::Computed(_) => unreachable!("only SELF and variables are viewed"),
    }
}

impl Path {
    #[inline(always)]
    fn get<'f, 'm>(&self, env: &Env<'f, 'm>) -> Entity<'f, 'm> {
        match self {
            Self::Variable(variable) => env.cx.entity(in_place(variable, env)),
            _ => self.follow(env),
        }
    }

    fn follow<'f, 'm>(&self, env: &Env<'f, 'm>) -> Entity<'f, 'm> {
        match self {
            Self::Variable(variable) => env.cx.entity(in_place(variable, env)),
            Self::Part(owner, id) => owner.get(env).entity(*id),
            Self::Group(whole, id) => whole.get(env).group(*id),
            Self::Member(list, index) => list.get::<Entity<'_, '_>>(env).at(index.get(env)),
        }
    }
}

impl ListPath {
    #[inline(always)]
    fn get<'f, 'm, T: Member<'f, 'm>>(&self, env: &Env<'f, 'm>) -> List<'f, 'm, T> {
        match self {
            Self::Variable(variable) => env.cx.list(in_place(variable, env)),
            Self::Part(owner, id) => owner.get(env).list(*id),
        }
    }
}

impl Builder {
    fn path(&mut self, view: &'static Expr) -> Path {
        let first = &view.args[0];
        match view.op {
            Op::Typed(Typed::Part(id, _)) => Path::Part(Box::new(self.path(first)), id),
            Op::Typed(Typed::Group(id)) => Path::Group(Box::new(self.path(first)), id),
            Op::Typed(Typed::Member(_)) => {
                Path::Member(Box::new(self.list_path(first)), self.int(&view.args[1]))
            }
            _ => Path::Variable(self.value(first)),
        }
    }

    fn list_path(&mut self, view: &'static Expr) -> ListPath {
        match view.op {
            Op::Typed(Typed::Part(id, _)) => ListPath::Part(self.path(&view.args[0]), id),
            _ => ListPath::Variable(self.value(&view.args[0])),
        }
    }

    pub fn typed(&mut self, operation: &'static Typed, args: &'static [Expr]) -> Code {
        match *operation {
            Typed::Exists(form)
            | Typed::Size(form)
            | Typed::HighIndex(form)
            | Typed::Member(form)
            | Typed::Count(_, form)
                if form != Form::Entity =>
            {
                self.on_list(operation, args)
            }
            _ => on_entity(operation, self.path(&args[0])),
        }
    }

    fn on_list(&mut self, operation: &Typed, args: &'static [Expr]) -> Code {
        let list = self.list_path(&args[0]);
        // What a list holds makes no difference to the first three.
        match *operation {
            Typed::Exists(_) => Code::boolean(move |env| list.get::<Real>(env).exists()),
            Typed::Size(_) => Code::int(move |env| list.get::<Real>(env).size()),
            Typed::HighIndex(_) => Code::int(move |env| list.get::<Real>(env).high_index()),
            Typed::Member(Form::Reals) => {
                let index = self.int(&args[1]);
                Scalar::new(move |env| list.get::<Real>(env).at(index.get(env))).into()
            }
            Typed::Member(Form::Ints) => {
                let index = self.int(&args[1]);
                Code::int(move |env| list.get::<Int>(env).at(index.get(env)))
            }
            Typed::Count(member, form) => {
                let condition = self.binding(member, |builder| builder.logical(&args[1]));
                match form {
                    Form::Reals => Code::int(move |env| count::<Real>(&list, &condition, env)),
                    Form::Ints => Code::int(move |env| count::<Int>(&list, &condition, env)),
                    _ => Code::int(move |env| count::<Entity<'_, '_>>(&list, &condition, env)),
                }
            }
            _ => unreachable!("{operation:?} gives a view, which only another operation takes"),
        }
    }
}

fn count<'f, 'm, T: Member<'f, 'm>>(
    list: &ListPath,
    condition: &Scalar<express_runtime::Logical>,
    env: &Env<'f, 'm>,
) -> Int {
    list.get(env).count(|member: T| condition.get(&env.with(&member.into_val())).is_true())
}

fn on_entity(operation: &'static Typed, path: Path) -> Code {
    match *operation {
        Typed::Read(id, Storage::Int) => Code::int(move |env| path.get(env).int(id)),
        Typed::Read(id, Storage::Real) => Scalar::new(move |env| path.get(env).real(id)).into(),
        Typed::Read(id, _) => Code::value(move |env| path.get(env).get(id)),
        Typed::ReadAny(ref ids) => Code::value(move |env| path.get(env).get_any(ids)),
        Typed::Has(id) => Code::boolean(move |env| path.get(env).has(id)),
        Typed::HasItem(id, item) => Code::logical(move |env| path.get(env).has_item(id, item)),
        Typed::Is(id) => Code::boolean(move |env| path.get(env).is(id)),
        Typed::CountTypes(ref ids) => Code::int(move |env| path.get(env).count_types(ids)),
        Typed::Exists(_) => Code::boolean(move |env| path.get(env).exists()),
        _ => unreachable!("{operation:?} gives a view, which only another operation takes"),
    }
}
