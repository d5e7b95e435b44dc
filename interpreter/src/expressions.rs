//! Expressions other than operators, built-ins and calls.

use express_codegen::internal::Storage;
use express_codegen::ir::{Expr, Op, TypeName};
use express_codegen::model::{AttributeId, EntityId, Ty};
use express_runtime::eval::{Context, Int, Logical, Real, Val};

use crate::builder::Builder;
use crate::code::{Code, Scalar, Value};
use crate::convert::Bounds;
use crate::frame::Env;

/// Past this many candidates, an attribute is looked up by its name.
const MAX_CANDIDATES: usize = 12;

/// The source and the condition of a QUERY.
pub(crate) struct Query {
    pub source: Value,
    condition: Scalar<Logical>,
}

impl Query {
    #[inline]
    pub fn keeps<'m>(&self, env: &Env<'_, 'm>, member: &Val<'m>) -> bool {
        self.condition.get(&env.with(member)).is_true()
    }
}

impl Builder {
    pub fn build(&mut self, expr: &'static Expr) -> Code {
        let args = expr.args.as_slice();
        match &expr.op {
            Op::Unset => Value::unset().into(),
            Op::Integer(integer) => Scalar::Constant(Int::from(*integer)).into(),
            Op::Real(real) => Scalar::Constant(Real::from(*real)).into(),
            Op::String(text) => Code::value(move |_| text.as_str().into()),
            Op::Binary(bits) => Code::value(move |_| Val::binary(bits)),
            Op::Logical(logical) => Scalar::Constant(*logical).into(),
            Op::Pi => Scalar::Constant(Real::PI).into(),
            Op::E => Scalar::Constant(Real::E).into(),
            &Op::Item(item) => match expr.ty {
                Ty::Defined(enumeration) => Code::value(move |_| Val::item(enumeration, item)),
                _ => Code::value(move |_| Val::any_item(item)),
            },
            Op::This => self.this().into(),
            Op::Variable(variable) => self.variable(*variable).into(),
            &Op::Population(entity) => Code::value(move |env| env.cx.population(entity)),
            Op::Attribute(candidates) => self.attribute(&args[0], candidates),
            &Op::Group(entity) => {
                let value = self.value(&args[0]);
                Code::value(move |env| value.read(env).group(entity))
            }
            Op::Index => self.index(args),
            Op::Shape => self.converted(&args[0], &expr.ty, Bounds::OutOfScope).into(),
            Op::Shortcut(shortcut) => self.shortcut(*shortcut, args),
            Op::Negate => self.negate(&args[0], &expr.ty),
            Op::Not => self.logical(&args[0]).map(|operand| !operand).into(),
            Op::Operation(op) => self.operation(*op, &args[0], &args[1], &expr.ty),
            Op::Interval(included) => self.interval(args, *included),
            Op::Aggregate => self.aggregate(args),
            Op::Repeated => self.repeated(args),
            Op::Query(_) => {
                let query = self.query(expr);
                Code::value(move |env| {
                    query.source.read(env).query(env.cx, |member| query.keeps(env, member))
                })
            }
            Op::Call(function) => self.function_call(*function, args),
            Op::Builtin(builtin) => self.builtin(builtin, args, &expr.ty),
            Op::Construct(entities, attributes) => self.construct(entities, attributes, args),
            Op::IsType(name) => self.is_type(&args[0], name),
            Op::CountTypes(names) => self.count_types(&args[0], names),
            &Op::UsedIn(entity, role) => {
                let value = self.value(&args[0]);
                Code::value(move |env| value.read(env).used_in(entity, role))
            }
            Op::Skipped(name) => Code::value(move |env| env.cx.skipped(name)),
            Op::Opaque(..) => {
                let name = self.function.map_or("code of the base", |function| &function.name);
                Code::value(move |env| env.cx.skipped(name))
            }
        }
    }

    fn attribute(&mut self, owner: &'static Expr, candidates: &'static [AttributeId]) -> Code {
        let model = self.model;
        match *candidates {
            [only] => self.read_from(owner, move |owner, cx| owner.get(cx, only)),
            [first, ..] if candidates.len() > MAX_CANDIDATES => {
                let name = model[first].name.as_str();
                self.read_from(owner, move |owner, cx| owner.attribute(cx, name))
            }
            _ => self.read_from(owner, move |owner, cx| owner.get_any(cx, candidates)),
        }
    }

    /// `owner\entity.attribute` is common, and needs no copy of its owner.
    fn read_from(
        &mut self,
        owner: &'static Expr,
        read: impl for<'m> Fn(&Val<'m>, &Context<'m>) -> Val<'m> + Send + Sync + 'static,
    ) -> Code {
        let Op::Group(entity) = owner.op else {
            let owner = self.value(owner);
            return Code::value(move |env| read(&owner.read(env), env.cx));
        };
        let whole = self.value(&owner.args[0]);
        Code::value(move |env| {
            let whole = whole.read(env);
            if whole.is(entity) { read(&whole, env.cx) } else { Val::UNSET }
        })
    }

    fn index(&mut self, args: &'static [Expr]) -> Code {
        let value = self.value(&args[0]);
        let from = self.int(&args[1]);
        let Some(to) = args.get(2) else {
            return Code::value(move |env| value.read(env).at(from.get(env)));
        };
        let to = self.int(to);
        Code::value(move |env| value.read(env).slice(from.get(env), to.get(env)))
    }

    fn interval(&mut self, args: &'static [Expr], included: [bool; 2]) -> Code {
        let low = self.value(&args[0]);
        let item = self.value(&args[1]);
        let high = self.value(&args[2]);
        Code::logical(move |env| {
            item.read(env).between(env.cx, &low.read(env), &high.read(env), included)
        })
    }

    fn aggregate(&mut self, members: &'static [Expr]) -> Code {
        let members: Vec<Value> = members.iter().map(|member| self.tagged(member)).collect();
        Code::value(move |env| {
            let members: Vec<Val<'_>> = members.iter().map(|member| member.owned(env)).collect();
            members.into()
        })
    }

    fn repeated(&mut self, args: &'static [Expr]) -> Code {
        let runs: Vec<(Value, Scalar<Int>)> =
            args.chunks(2).map(|run| (self.tagged(&run[0]), self.int(&run[1]))).collect();
        Code::value(move |env| {
            let runs = runs.iter().map(|(value, times)| (value.owned(env), times.get(env)));
            Val::repeated(env.cx, runs.collect())
        })
    }

    pub fn query(&mut self, query: &'static Expr) -> Query {
        let Op::Query(variable) = query.op else { unreachable!("the caller has matched it") };
        let source = self.value(&query.args[0]);
        let condition = self.binding(variable, |builder| builder.logical(&query.args[1]));
        Query { source, condition }
    }

    /// The runtime gives each value the form that its attribute declares.
    fn construct(
        &mut self,
        entities: &'static [EntityId],
        attributes: &[AttributeId],
        args: &'static [Expr],
    ) -> Code {
        let mut values = Vec::new();
        for (arg, &id) in args.iter().zip(attributes) {
            let value = match self.model.storage(&self.model[id].ty) {
                Storage::Val => self.tagged(arg),
                _ => self.value(arg),
            };
            values.push((id, value));
        }
        Code::value(move |env| {
            let values = values.iter().map(|(id, value)| (*id, value.owned(env)));
            env.cx.construct_from(entities, values)
        })
    }

    fn is_type(&mut self, value: &'static Expr, name: &'static TypeName) -> Code {
        match name {
            &TypeName::Entity(id) => {
                let value = self.value(value);
                Code::boolean(move |env| value.read(env).is(id))
            }
            &TypeName::Defined(id) => {
                let value = self.tagged(value);
                Code::boolean(move |env| value.read(env).is_type(env.cx, id))
            }
            TypeName::Nothing(name) => {
                let value = self.value(value);
                Code::boolean(move |env| value.read(env).is_undeclared(name))
            }
        }
    }

    fn count_types(&mut self, value: &'static Expr, names: &[TypeName]) -> Code {
        let mut entities = Vec::new();
        let mut types = Vec::new();
        for name in names {
            match *name {
                TypeName::Entity(id) => entities.push(id),
                TypeName::Defined(id) => types.push(id),
                TypeName::Nothing(_) => {}
            }
        }
        let value = self.tagged(value);
        Code::int(move |env| value.read(env).count_types(env.cx, &entities, &types))
    }
}
