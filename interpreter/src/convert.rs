//! What happens to a value when it is put where a type is declared.

use express_codegen::ir::Storage;
use express_codegen::model::AggregateKind;
use express_runtime::eval::{Int, Val};

use crate::code::{Code, Scalar};
use crate::frame::Env;

/// `value` with the kind and the first index of each of `levels`, from the outside in.
pub(crate) fn shaped<'m>(
    env: &Env<'_, 'm>,
    mut value: Val<'m>,
    levels: &[(AggregateKind, Scalar<Int>)],
) -> Val<'m> {
    let [(kind, low), inner @ ..] = levels else { return value };
    if !inner.is_empty() {
        value = value.map_members(|member| shaped(env, member, inner));
    }
    match kind {
        AggregateKind::General => value,
        AggregateKind::Bag => value.into_bag(),
        AggregateKind::List => value.into_list(),
        AggregateKind::Set => value.into_set(),
        AggregateKind::Array => value.into_array(low.get(env)),
    }
}

/// `code` as a variable with that storage holds it: `?` if it is of another type.
pub(crate) fn stored(code: Code, storage: Storage) -> Code {
    match (storage, code) {
        (Storage::Int, code) => code.into_int().into(),
        (Storage::Real, code) => code.into_real().into(),
        (Storage::Val, code) | (Storage::Logical, code @ Code::Logical(_)) => code,
        (Storage::Logical, code) => {
            let value = code.into_value();
            Code::value(move |env| value.read(env).as_logical().into())
        }
    }
}
