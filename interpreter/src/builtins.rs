//! Calls of built-in functions.

use express_codegen::ir::{Builtin, Expr};
use express_runtime::eval::{Context, Int, Real, Val};

use crate::builder::Builder;
use crate::code::{Code, Value};
use crate::operators::{join, test};

/// The `f64` method that [`Builtin::Math`] names.
fn math(method: &str) -> fn(f64) -> f64 {
    match method {
        "acos" => f64::acos,
        "asin" => f64::asin,
        "cos" => f64::cos,
        "exp" => f64::exp,
        "ln" => f64::ln,
        "log10" => f64::log10,
        "log2" => f64::log2,
        "sin" => f64::sin,
        "sqrt" => f64::sqrt,
        "tan" => f64::tan,
        _ => unreachable!("the checker knows no function {method}"),
    }
}

fn measure(value: Value, ask: impl Fn(&Val<'_>) -> Int + Send + Sync + 'static) -> Code {
    Code::int(move |env| ask(&value.read(env)))
}

fn derive(
    value: Value,
    make: impl for<'m> Fn(&Val<'m>, &Context<'m>) -> Val<'m> + Send + Sync + 'static,
) -> Code {
    Code::value(move |env| make(&value.read(env), env.cx))
}

impl Builder {
    pub fn builtin(&mut self, builtin: &Builtin, args: &'static [Expr]) -> Code {
        let first = &args[0];
        match builtin {
            Builtin::Abs => derive(self.value(first), |value, _| value.abs()),
            Builtin::Atan => self.real(first).zip(self.real(&args[1]), Real::atan).into(),
            Builtin::Exists => {
                let value = self.value(first);
                Code::boolean(move |env| value.read(env).exists())
            }
            Builtin::Format => join(self.value(first), self.value(&args[1]), |a, _, b| a.format(b)),
            Builtin::HiBound => measure(self.value(first), |value| value.high_bound()),
            Builtin::HiIndex => measure(self.value(first), |value| value.high_index()),
            Builtin::Length => measure(self.value(first), |value| value.length()),
            Builtin::LoBound => measure(self.value(first), |value| value.low_bound()),
            Builtin::LoIndex => measure(self.value(first), |value| value.low_index()),
            Builtin::Math(method) => {
                let apply = math(method);
                self.real(first).map(move |real| real.map(apply)).into()
            }
            Builtin::Nvl => {
                let (value, substitute) = (self.value(first), self.value(&args[1]));
                Code::value(move |env| value.owned(env).or_else(|| substitute.owned(env)))
            }
            Builtin::Odd => self.int(first).map(Int::odd).into(),
            Builtin::RolesOf => derive(self.value(first), |value, cx| value.roles(cx)),
            Builtin::SizeOf => measure(self.value(first), |value| value.size()),
            Builtin::TypeOf => derive(self.value(first), |value, cx| value.type_names(cx)),
            Builtin::UsedIn => {
                join(self.value(first), self.value(&args[1]), |a, cx, b| a.used_in_named(cx, b))
            }
            Builtin::Value => derive(self.value(first), |value, _| value.parse_number()),
            Builtin::ValueIn => {
                test(self.value(first), self.value(&args[1]), |a, cx, b| a.value_in(cx, b))
            }
            Builtin::ValueUnique => {
                let value = self.value(first);
                Code::logical(move |env| value.read(env).value_unique(env.cx))
            }
        }
    }
}
