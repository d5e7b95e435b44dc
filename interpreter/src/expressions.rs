//! Expressions other than operators, built-ins and calls.

use express_codegen::ir::{Expr, Op, TypeName};
use express_codegen::model::{AttributeId, EntityId, Ty, VariableId};
use express_runtime::eval::{Context, Int, Logical, Real, Val};

use crate::builder::Builder;
use crate::code::{Code, Scalar, Value};
use crate::frame::Env;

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
            Op::Shape => unreachable!("the last pass has replaced it"),
            Op::Chosen(operation) => self.chosen(operation, args),
            Op::Typed(operation) => self.typed(operation, args),
            Op::Shortcut(shortcut) => self.shortcut(*shortcut, args),
            Op::Blame => self.blame(args),
            Op::Negate => {
                let operand = self.value(&args[0]);
                Code::value(move |env| operand.read(env).negated())
            }
            Op::Not => self.logical(&args[0]).map(|operand| !operand).into(),
            Op::Operation(op) => self.operation(*op, args),
            Op::Interval(included) => self.interval(args, *included),
            Op::Aggregate => self.aggregate(args),
            Op::Repeated => self.repeated(args),
            Op::Query(variable) => {
                let query = self.query(*variable, args);
                Code::value(move |env| {
                    query.source.read(env).query(env.cx, |member| query.keeps(env, member))
                })
            }
            Op::Call(function) => self.function_call(*function, args),
            Op::Builtin(builtin) => self.builtin(builtin, args),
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

    fn blame(&mut self, args: &'static [Expr]) -> Code {
        let value = self.value(&args[0]);
        let Some(condition) = args.get(1).map(|condition| self.logical(condition)) else {
            return Code::value(move |env| env.cx.blame(value.owned(env)));
        };
        Code::value(move |env| env.cx.blame_for(value.owned(env), &|| _ = condition.get(env)))
    }

    fn attribute(&mut self, owner: &'static Expr, candidates: &'static [AttributeId]) -> Code {
        match *candidates {
            [only] => self.read_from(owner, move |owner, cx| owner.get(cx, only)),
            _ => self.read_from(owner, move |owner, cx| owner.get_any(cx, candidates)),
        }
    }

    /// `owner\entity.attribute` is common, and needs no copy of its owner.
    pub fn read_from(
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
        let members: Vec<Value> = members.iter().map(|member| self.value(member)).collect();
        Code::value(move |env| {
            let members: Vec<Val<'_>> = members.iter().map(|member| member.owned(env)).collect();
            members.into()
        })
    }

    fn repeated(&mut self, args: &'static [Expr]) -> Code {
        let runs: Vec<(Value, Scalar<Int>)> =
            args.chunks(2).map(|run| (self.value(&run[0]), self.int(&run[1]))).collect();
        Code::value(move |env| {
            let runs = runs.iter().map(|(value, times)| (value.owned(env), times.get(env)));
            Val::repeated(env.cx, runs.collect())
        })
    }

    pub fn query(&mut self, variable: VariableId, args: &'static [Expr]) -> Query {
        let source = self.value(&args[0]);
        let condition = self.binding(variable, |builder| builder.logical(&args[1]));
        Query { source, condition }
    }

    fn construct(
        &mut self,
        entities: &'static [EntityId],
        attributes: &[AttributeId],
        args: &'static [Expr],
    ) -> Code {
        let values = attributes.iter().zip(args).map(|(&id, arg)| (id, self.value(arg)));
        let values: Vec<(AttributeId, Value)> = values.collect();
        Code::value(move |env| {
            let values = values.iter().map(|(id, value)| (*id, value.owned(env)));
            env.cx.construct_from(entities, values)
        })
    }

    fn is_type(&mut self, value: &'static Expr, name: &'static TypeName) -> Code {
        let value = self.value(value);
        match *name {
            TypeName::Entity(id) => Code::boolean(move |env| value.read(env).is(id)),
            TypeName::Defined(id) => Code::boolean(move |env| value.read(env).is_type(env.cx, id)),
            TypeName::Nothing(ref name) => {
                Code::boolean(move |env| value.read(env).is_undeclared(name))
            }
        }
    }

    fn count_types(&mut self, value: &'static Expr, names: &[TypeName]) -> Code {
        let (entities, types) = TypeName::split(names);
        let value = self.value(value);
        Code::int(move |env| value.read(env).count_types(env.cx, &entities, &types))
    }
}
