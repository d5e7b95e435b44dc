//! Expressions other than operators and built-ins.

use express_runtime::Logical;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::Writer;
use super::convert::{Binding, Code, Repr};
use crate::ir::{Expr, Op, TypeName};
use crate::model::*;

/// A literal that Rust reads as an `i64`.
pub(super) fn integer_literal(integer: i64) -> Literal {
    if i32::try_from(integer).is_ok() {
        Literal::i64_unsuffixed(integer)
    } else {
        Literal::i64_suffixed(integer)
    }
}

impl Writer<'_, '_> {
    pub(super) fn emit(&mut self, expr: &Expr) -> Code {
        let (emitter, args) = (self.emitter, expr.args.as_slice());
        match &expr.op {
            Op::Unset | Op::Opaque(..) => Code::new(Repr::Unset, quote!()),
            Op::Integer(integer) => {
                let literal = integer_literal(*integer);
                Code::new(Repr::IntLiteral, quote!(#literal)).binding(Binding::Prefix)
            }
            Op::Real(real) => {
                let literal: TokenStream =
                    format!("{real:?}").parse().expect("a finite real is a literal");
                Code::new(Repr::RealLiteral, literal).binding(Binding::Prefix)
            }
            Op::String(text) => Code::new(Repr::Val, quote!(Val::from(#text))),
            Op::Binary(bits) => Code::new(Repr::Val, quote!(Val::binary(#bits))),
            Op::Logical(Logical::Unknown) => Code::new(Repr::Logical, quote!(Logical::Unknown)),
            Op::Logical(known) => {
                Code::new(Repr::Bool, if known.is_true() { quote!(true) } else { quote!(false) })
            }
            Op::Pi => Code::new(Repr::Real, quote!(Real::PI)),
            Op::E => Code::new(Repr::Real, quote!(Real::E)),
            Op::Item(item) => {
                let item = emitter.item_id(*item);
                let Ty::Defined(enumeration) = expr.ty else {
                    return Code::new(Repr::Val, quote!(Val::any_item(#item)));
                };
                let enumeration = emitter.type_id(enumeration);
                Code::new(Repr::Val, quote!(Val::item(#enumeration, #item)))
            }
            Op::This => Code::new(self.this, quote!(this)),
            Op::Variable(variable) => self.variable(*variable),
            Op::Population(entity) => {
                let entity = emitter.entity_id(*entity);
                Code::new(Repr::Val, quote!(cx.population(#entity)))
            }
            Op::Attribute(candidates) => self.attribute(&args[0], candidates),
            Op::Group(entity) => {
                let entity = emitter.entity_id(*entity);
                self.receiver(&args[0]).then(Repr::Val, quote!(group(#entity)))
            }
            Op::Index => match args {
                [value, from, to] => {
                    let (from, to) = (self.emit_as(from, Repr::Int), self.emit_as(to, Repr::Int));
                    self.receiver(value).then(Repr::Val, quote!(slice(#from, #to)))
                }
                _ => {
                    let index = self.number(&args[1], Repr::Int);
                    self.receiver(&args[0]).then(Repr::Val, quote!(at(#index)))
                }
            },
            Op::Shape => unreachable!("the last pass has replaced it"),
            Op::Chosen(operation) => self.chosen(operation, args),
            Op::Typed(operation) => self.typed(operation, args),
            Op::Shortcut(shortcut) => self.shortcut(*shortcut, args),
            Op::Blame => {
                let offenders = self.emit_as(&args[0], Repr::Val);
                Code::new(Repr::Val, quote!(cx.blame(#offenders)))
            }
            Op::Negate => self.method(args, Repr::Val, "negated", false),
            Op::Not => self.logical(&args[0]).negated(),
            Op::Operation(op) => self.operation(*op, args),
            Op::Interval([low_included, high_included]) => {
                let (low, high) = (self.reference(&args[0]), self.reference(&args[2]));
                self.receiver(&args[1]).then(
                    Repr::Logical,
                    quote!(between(cx, #low, #high, [#low_included, #high_included])),
                )
            }
            Op::Aggregate => {
                let members: Vec<Code> = args.iter().map(|member| self.owned(member)).collect();
                Code::new(Repr::Val, quote!(Val::list([#(#members),*])))
            }
            Op::Repeated => {
                let (values, times): (Vec<Code>, Vec<Code>) = args
                    .chunks(2)
                    .map(|run| (self.owned(&run[0]), self.emit_as(&run[1], Repr::Int)))
                    .unzip();
                Code::new(Repr::Val, quote!(Val::repeated(cx, [#((#values, #times)),*].into())))
            }
            Op::Query(variable) => self.query(*variable, args, Repr::Val, quote!(query)),
            Op::Call(function) => {
                let repr = self.repr_of(self.model[*function].result.as_ref().unwrap_or(&Ty::Any));
                Code::new(repr, self.call(*function, args))
            }
            Op::Builtin(builtin) => self.builtin(builtin, args),
            Op::Construct(entities, attributes) => self.construct(entities, attributes, args),
            Op::IsType(name) => self.is_type(&args[0], name),
            Op::CountTypes(names) => {
                let (entities, types) = TypeName::split(names);
                let (entities, types) = (emitter.entity_ids(&entities), emitter.type_ids(&types));
                self.receiver(&args[0]).then(Repr::Int, quote!(count_types(cx, #entities, #types)))
            }
            Op::UsedIn(entity, role) => {
                let (entity, role) = (emitter.entity_id(*entity), emitter.attribute_id(*role));
                self.receiver(&args[0]).then(Repr::Val, quote!(used_in(#entity, #role)))
            }
            Op::Skipped(name) => Code::new(Repr::Val, quote!(cx.skipped(#name))),
        }
    }

    fn construct(
        &mut self,
        entities: &[EntityId],
        attributes: &[AttributeId],
        args: &[Expr],
    ) -> Code {
        let parts = self.emitter.entity_ids(entities);
        let dictionary = self.emitter.dictionary;
        let own = entities.iter().flat_map(|&entity| dictionary.own_slots(entity));
        let are_own = own.eq(attributes.iter().copied());
        let is_integer = |arg: &Expr| matches!(arg.op, Op::Integer(_));
        if are_own && args.len() > 1 && args.iter().all(is_integer) {
            let integers = args.iter().map(|arg| self.emit(arg));
            return Code::new(
                Repr::Val,
                quote!(cx.construct(#parts, [#(#integers),*].map(Val::from))),
            );
        }
        let mut values = Vec::new();
        for (arg, &attribute) in args.iter().zip(attributes) {
            let value = self.owned(arg);
            let id = self.emitter.attribute_id(attribute);
            values.push(if are_own { value.tokens } else { quote!((#id, #value)) });
        }
        let method = if are_own { quote!(construct) } else { quote!(construct_from) };
        Code::new(Repr::Val, quote!(cx.#method(#parts, [#(#values),*])))
    }

    pub(super) fn variable(&mut self, variable: VariableId) -> Code {
        let name = self.variable_name(variable);
        let repr = match self.repr_of(&self.model[variable].ty) {
            _ if let Some(&held) = self.held.get(&variable) => held,
            Repr::Val => Repr::ValVariable,
            scalar => scalar,
        };
        Code::new(repr, quote!(#name))
    }

    fn attribute(&mut self, value: &Expr, candidates: &[AttributeId]) -> Code {
        let call = match *candidates {
            [only] => {
                let id = self.emitter.attribute_id(only);
                quote!(get(cx, #id))
            }
            _ => {
                let ids = self.emitter.attribute_ids(candidates);
                quote!(get_any(cx, #ids))
            }
        };
        self.receiver(value).then(Repr::Val, call)
    }

    fn is_type(&mut self, value: &Expr, name: &TypeName) -> Code {
        match name {
            TypeName::Entity(id) => {
                let id = self.emitter.entity_id(*id);
                self.receiver(value).then(Repr::Bool, quote!(is(#id)))
            }
            TypeName::Defined(id) => {
                let id = self.emitter.type_id(*id);
                self.receiver(value).then(Repr::Bool, quote!(is_type(cx, #id)))
            }
            TypeName::Nothing(name) => {
                self.receiver(value).then(Repr::Bool, quote!(is_undeclared(#name)))
            }
        }
    }

    /// `method` is `query` or `count`.
    pub(super) fn query(
        &mut self,
        variable: VariableId,
        args: &[Expr],
        repr: Repr,
        method: TokenStream,
    ) -> Code {
        let source = self.receiver(&args[0]);
        let condition = self.closure(variable, Repr::ValRef, &args[1], Repr::Bool);
        source.then(repr, quote!(#method(cx, #condition)))
    }

    /// A closure that is given `member` as `held`, and gives `value` as `result`.
    pub(super) fn closure(
        &mut self,
        member: VariableId,
        held: Repr,
        value: &Expr,
        result: Repr,
    ) -> TokenStream {
        self.held.insert(member, held);
        let (name, value) = (self.variable_name(member), self.emit_as(value, result));
        quote!(|#name| #value)
    }

    pub(super) fn call(&mut self, function: FunctionId, args: &[Expr]) -> TokenStream {
        let (model, name) = (self.model, self.emitter.names.function(function));
        let formals = model[function].parameters.iter().chain(&model[function].captures);
        let arguments =
            args.iter().zip(formals).map(|(arg, &formal)| match self.repr_of(&model[formal].ty) {
                Repr::Val => self.reference(arg),
                scalar => self.emit_as(arg, scalar).tokens,
            });
        quote!(functions::#name(cx #(, #arguments)*))
    }
}
