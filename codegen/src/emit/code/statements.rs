//! Statements.

use proc_macro2::{Literal, Punct, Spacing, TokenStream};
use quote::quote;

use super::Writer;
use super::convert::{Code, Repr};
use super::expressions::integer_literal;
use crate::emit::names::ident;
use crate::ir::{Expr, Matching, Op, Statement};
use crate::model::*;

fn always_returns(block: &[Statement]) -> bool {
    block.iter().any(|statement| match statement {
        Statement::Return(_) => true,
        Statement::If(..) | Statement::Case { .. } => {
            statement.parts().1.into_iter().all(always_returns)
        }
        _ => false,
    })
}

/// Whether `block` has a SKIP of its own loop.
fn skips(block: &[Statement]) -> bool {
    block.iter().any(|statement| match statement {
        Statement::Skip => true,
        Statement::Repeat { .. } => false,
        _ => statement.parts().1.into_iter().any(skips),
    })
}

fn label(name: &str, number: usize) -> TokenStream {
    let (mark, name) = (Punct::new('\'', Spacing::Joint), ident(&format!("{name}_{number}")));
    quote!(#mark #name)
}

impl Writer<'_, '_> {
    fn block(&mut self, block: &[Statement]) -> TokenStream {
        block.iter().map(|statement| self.statement(statement)).collect()
    }

    /// A function that ends without RETURN gives `?`.
    pub(super) fn function_body(&mut self, body: &[Statement]) -> TokenStream {
        let (body, value) = match body {
            [before @ .., Statement::Return(value)] => {
                (self.block(before), self.return_value(value.as_ref()))
            }
            _ if always_returns(body) => (self.block(body), quote!()),
            _ => (self.block(body), self.return_value(None)),
        };
        quote!(#body #value)
    }

    pub(super) fn return_value(&mut self, value: Option<&Expr>) -> TokenStream {
        let function = self.function.expect("RETURN stands only in a function or procedure");
        if let Some(ty) = &function.result {
            return self.held_as(value.unwrap_or(&Expr::default()), ty).tokens;
        }
        let outputs = self.model.outputs(function).into_iter();
        let outputs: Vec<Code> = outputs.map(|output| self.owned_variable(output)).collect();
        let outputs = (!outputs.is_empty()).then(|| quote!((#(#outputs,)*)));
        // A procedure has a value only where its body was skipped.
        match value.map(|skipped| self.emit_as(skipped, Repr::Val)) {
            Some(skipped) => quote!({ #skipped; #outputs }),
            None => quote!(#outputs),
        }
    }

    fn owned_variable(&mut self, variable: VariableId) -> Code {
        let repr = self.repr_of(&self.model[variable].ty);
        self.variable(variable).into_repr(repr)
    }

    pub(super) fn statement(&mut self, statement: &Statement) -> TokenStream {
        match statement {
            Statement::Let(variable, value) => self.declaration(*variable, value),
            Statement::Assign(target, value) => {
                let value = self.emit(value);
                self.store(target, value)
            }
            Statement::Grow(variable, added, is_one_member) => {
                let (name, added) = (self.variable_name(*variable), self.owned(added));
                if *is_one_member {
                    quote!(#name.append(#added);)
                } else {
                    quote!(#name.add(cx, #added);)
                }
            }
            Statement::If(condition, then, otherwise) => {
                let (condition, then, tail) =
                    (self.emit_as(condition, Repr::Bool), self.block(then), self.block(otherwise));
                match otherwise.as_slice() {
                    [] => quote!(if #condition { #then }),
                    [Statement::If(..)] => quote!(if #condition { #then } else #tail),
                    _ => quote!(if #condition { #then } else { #tail }),
                }
            }
            Statement::Case { selector, matching, actions, otherwise } => {
                self.case(selector, *matching, actions, otherwise)
            }
            Statement::Repeat { range, while_condition, until_condition, body } => {
                self.repeat(range, while_condition, until_condition, body)
            }
            Statement::Call(procedure, args) => self.procedure_call(*procedure, args),
            Statement::Insert([list, member, after]) => {
                let (member, after) = (self.owned(member), self.emit_as(after, Repr::Int));
                self.change(list, quote!(insert(#member, #after)))
            }
            Statement::Remove([list, position]) => {
                let position = self.emit_as(position, Repr::Int);
                self.change(list, quote!(remove(#position)))
            }
            Statement::Return(value) => {
                let value = self.return_value(value.as_ref());
                quote!(return #value;)
            }
            Statement::Escape | Statement::Skip => {
                match (self.loops.last().copied().flatten(), statement) {
                    (None, Statement::Escape) => quote!(break;),
                    (None, _) => quote!(continue;),
                    (Some(number), _) => {
                        let label = label(
                            if matches!(statement, Statement::Escape) { "repeat" } else { "turn" },
                            number,
                        );
                        quote!(break #label;)
                    }
                }
            }
        }
    }

    fn declaration(&mut self, variable: VariableId, value: &Expr) -> TokenStream {
        let declared = &self.model[variable];
        let value = self.held_as(value, &declared.ty);
        let (name, mutable) =
            (self.variable_name(variable), declared.is_assigned.then(|| quote!(mut)));
        quote!(let #mutable #name = #value;)
    }

    /// Puts `value` into the variable, or the part of one, that `target` names.
    fn store(&mut self, target: &Expr, value: Code) -> TokenStream {
        let (mut steps, mut place) = (Vec::new(), target);
        while let [base, indexes @ ..] = place.args.as_slice() {
            let indexes: Vec<Code> =
                indexes.iter().map(|index| self.emit_as(index, Repr::Int)).collect();
            steps.extend(match &place.op {
                Op::Attribute(candidates) => {
                    let ids = self.emitter.attribute_ids(candidates);
                    Some(quote!(Step::Attribute(#ids)))
                }
                Op::Index if indexes.len() == 1 => Some(quote!(Step::Index(#(#indexes)*))),
                Op::Index => Some(quote!(Step::Range(#(#indexes),*))),
                _ => None,
            });
            place = base;
        }
        steps.reverse();
        let variable = target.root_variable().expect("the checker accepts only a variable here");
        let (name, value) =
            (self.variable_name(variable), value.into_repr(self.repr_of(&self.model[variable].ty)));
        if steps.is_empty() {
            quote!(#name = #value;)
        } else {
            quote!(#name.assign(cx, &[#(#steps),*], #value);)
        }
    }

    /// Calls a `&mut self` method on `place`.
    fn change(&mut self, place: &Expr, call: TokenStream) -> TokenStream {
        if let Op::Variable(variable) = place.op {
            let name = self.variable_name(variable);
            return quote!(#name.#call;);
        }
        let (before, store) = (
            self.emit_as(place, Repr::Val),
            self.store(place, Code::new(Repr::Val, quote!(changed))),
        );
        quote!(let mut changed = #before; changed.#call; #store)
    }

    fn procedure_call(&mut self, id: FunctionId, args: &[Expr]) -> TokenStream {
        let (model, call) = (self.model, self.call(id, args));
        let outputs = model.outputs(&model[id]);
        let places = &args[args.len() - outputs.len()..];
        let stores = outputs.into_iter().zip(places).enumerate().map(|(at, (output, place))| {
            let at = Literal::usize_unsuffixed(at);
            self.store(place, Code::new(self.repr_of(&model[output].ty), quote!(changed.#at)))
        });
        let stores: TokenStream = stores.collect();
        if stores.is_empty() { quote!(#call;) } else { quote!(let changed = #call; #stores) }
    }

    /// A `match` where every label is a constant of one kind, or else a chain of comparisons.
    fn case(
        &mut self,
        selector: &Expr,
        matching: Matching,
        actions: &[(Vec<Expr>, Vec<Statement>)],
        otherwise: &[Statement],
    ) -> TokenStream {
        let subject = match matching {
            Matching::Item => Some(self.receiver(selector).then(Repr::Val, quote!(as_item()))),
            Matching::Integer => {
                Some(self.emit_as(selector, Repr::Int).then(Repr::Val, quote!(get())))
            }
            Matching::Text => Some(self.owned(selector).then(Repr::Val, quote!(as_str()))),
            Matching::Equal => None,
        };
        let bodies: Vec<TokenStream> = actions.iter().map(|(_, body)| self.block(body)).collect();
        let otherwise = self.block(otherwise);
        let Some(subject) = subject else {
            let selector = self.emit_as(selector, Repr::Val);
            let tests = actions.iter().map(|(labels, _)| {
                let labels: Vec<TokenStream> =
                    labels.iter().map(|label| self.reference(label)).collect();
                quote!(#(selector.equal(cx, #labels).is_true())||*)
            });
            let chain = match (actions.is_empty(), otherwise.is_empty()) {
                (true, _) => otherwise,
                (_, true) => quote!(#(if #tests { #bodies })else*),
                _ => quote!(#(if #tests { #bodies } else)* { #otherwise }),
            };
            return quote!(let selector = #selector; #chain);
        };
        let mut seen: Vec<&Op> = Vec::new();
        let arms = actions.iter().zip(bodies).filter_map(|((labels, _), body)| {
            let fresh = labels.iter().map(|label| &label.op).filter(|&op| {
                !seen.contains(&op) && {
                    seen.push(op);
                    true
                }
            });
            let patterns: Vec<TokenStream> = fresh.map(|op| self.pattern(op)).collect();
            (!patterns.is_empty()).then(|| quote!(#(Some(#patterns))|* => { #body }))
        });
        quote!(match #subject { #(#arms)* _ => { #otherwise } })
    }

    fn pattern(&self, label: &Op) -> TokenStream {
        match label {
            Op::Item(item) => self.emitter.item_id(*item),
            Op::String(text) => quote!(#text),
            Op::Integer(integer) => {
                let literal = integer_literal(*integer);
                quote!(#literal)
            }
            _ => unreachable!("only these labels make a `match`"),
        }
    }

    fn repeat(
        &mut self,
        range: &Option<(VariableId, Box<[Expr; 3]>)>,
        while_condition: &Option<Expr>,
        until: &Option<Expr>,
        body: &[Statement],
    ) -> TokenStream {
        let head = match range {
            None => quote!(while cx.tick()),
            Some((variable, ends)) => {
                let repr = self.repr_of(&self.model[*variable].ty);
                let [from, to, by] = ends.each_ref().map(|end| self.emit_as(end, repr));
                let name = self.variable_name(*variable);
                let method = ident(match repr {
                    Repr::Int => "range",
                    Repr::Real => "real_range",
                    _ => "number_range",
                });
                quote!(for #name in cx.#method(#from, #to, #by))
            }
        };
        // SKIP must still reach the UNTIL test, so it leaves a labelled block instead of continuing.
        let number = (until.is_some() && skips(body)).then_some(self.loops.len() + 1);
        self.loops.push(number);
        let body = self.block(body);
        self.loops.pop();
        let outer = number.map(|number| label("repeat", number));
        let first =
            while_condition.as_ref().map(|condition| self.emit_as(condition, Repr::Bool).negated());
        let last = until.as_ref().map(|condition| self.emit_as(condition, Repr::Bool));
        let [first, last] =
            [first, last].map(|stop| stop.map(|stop| quote!(if #stop { break #outer; })));
        match number.map(|number| label("turn", number)) {
            Some(turn) => quote!(#outer: #head { #first #turn: { #body } #last }),
            None => quote!(#head { #first #body #last }),
        }
    }
}
