//! The Rust functions of rules, derived attributes and algorithms.

mod aliases;
mod builtins;
mod convert;
mod expressions;
mod operators;
mod shortcuts;
mod statements;
mod views;

use std::collections::HashMap;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use super::file::File;
use super::names::{self, Scope, ident};
use crate::describe::Key;
use crate::ir::{self, Expr, Op, Statement};
use crate::model::*;
use convert::{Code, Repr};

/// Writes one Rust function.
struct Writer<'e, 'c> {
    emitter: &'e Emitter<'c>,
    model: &'c Model,
    scope: Scope,
    /// By EXPRESS name in lower case.
    names: HashMap<String, Ident>,
    /// The parameters and members of queries that are not held as a local of their type would be.
    held: HashMap<VariableId, Repr>,
    this: Repr,
    function: Option<&'c Function>,
    /// For each enclosing loop, its number if ESCAPE and SKIP need labels there.
    loops: Vec<Option<usize>>,
}

/// A function's name, its doc, and the expression and type that it computes.
pub(super) type Formula<'c> = (Ident, String, &'c Expr, &'c Ty);

/// What SELF must be.
#[derive(Clone, Copy)]
enum Subject {
    Entity(EntityId),
    Value(TypeId),
    Any,
}

impl<'c> Emitter<'c> {
    fn writer(&self) -> Writer<'_, 'c> {
        let scope =
            Scope::new(&["cx", "this", "label", "selector", "member", "changed", "compute"]);
        Writer {
            emitter: self,
            model: self.model,
            scope,
            names: HashMap::new(),
            held: HashMap::new(),
            this: Repr::ValRef,
            function: None,
            loops: Vec::new(),
        }
    }

    pub(super) fn rules(&self) -> Vec<File> {
        let Self { model, selection, names, .. } = self;
        let mut files = Vec::new();
        for &id in &selection.entities {
            let file = self.rule_file("", &model[id].name, names.entity_module(id));
            let subject = Subject::Entity(id);
            files.push(self.domain_rules(file, &model[id].name, &model[id].rules, subject));
        }
        for &id in &selection.types {
            let file = self.rule_file("", &model[id].name, names.type_module(id));
            let subject = Subject::Value(id);
            files.push(self.domain_rules(file, &model[id].name, &model[id].rules, subject));
        }
        files.extend(selection.global_rules.iter().map(|&index| self.global_rule(index)));
        files
    }

    fn rule_file(&self, description: &str, owner: &str, module: Ident) -> File {
        File::new(module)
            .public(format!("{description}The rules of `{owner}`.{}", self.official(owner)))
    }

    fn domain_rules(&self, file: File, owner: &str, rules: &[Rule], subject: Subject) -> File {
        let names = names::members(rules.iter().map(|rule| rule.label.as_str()));
        let functions = rules.iter().zip(names).map(|(rule, name)| {
            let body = self.writer().body_on(subject, &rule.condition, Repr::Logical);
            let function = quote! {
                pub fn #name<'m>(cx: &Context<'m>, this: &Val<'m>) -> Logical { #body }
            };
            (format!("`{owner}.{}`", rule.label), function)
        });
        self.with_functions(file, functions.collect())
    }

    /// Where several rules follow statements, one private function holds those statements.
    fn global_rule(&self, index: usize) -> File {
        let global = &self.model.global_rules[index];
        let shares_body = global.rules.len() > 1 && global.body.len() > global.populations.len();
        let labels = global.rules.iter().map(|rule| rule.label.as_str());
        let mut functions = names::members(labels.chain(["evaluate"]));
        let shared = functions.pop();
        let mut written = Vec::new();
        for (rule, name) in global.rules.iter().zip(functions) {
            let label = &rule.label;
            let body = match shares_body {
                true => quote!(#shared(cx, #label)),
                false => self.writer().global_body(global, std::slice::from_ref(rule)),
            };
            let function = quote! {
                pub fn #name<'m>(cx: &Context<'m>) -> Logical {
                    if cx.refuses_call(&SCHEMA, &[]) { return Logical::Unknown; }
                    #body
                }
            };
            let description = self.description(&Key::rule(&global.name, label));
            written.push((format!("{description}`{}.{label}`", global.name), function));
        }
        if shares_body {
            let body = self.writer().global_body(global, &global.rules);
            let function =
                quote!(fn #shared<'m>(cx: &Context<'m>, label: &str) -> Logical { #body });
            written.push((String::new(), function));
        }
        let description = self.description_without_links(&Key::declaration(&global.name));
        let file = self.rule_file(&description, &global.name, self.names.global_module(index));
        self.with_functions(file, written)
    }

    fn bound_formulas(&self, name: &str, ty: &Ty) -> Vec<(String, String, &'c Expr, &'c Ty)> {
        let model = self.model;
        let (function, text) = (format!("{name}_bound"), format!("A bound of `{name}`."));
        let formula = |bound| (function.clone(), text.clone(), &model[bound], &Ty::Integer);
        model.computed_bounds(ty).into_iter().map(formula).collect()
    }

    fn named(formulas: Vec<(String, String, &'c Expr, &'c Ty)>) -> Vec<Formula<'c>> {
        let names = names::members(formulas.iter().map(|formula| formula.0.as_str()));
        let named = names.into_iter().zip(formulas);
        named.map(|(name, (_, text, value, ty))| (name, text, value, ty)).collect()
    }

    /// Attribute by attribute: a derived one's expression, and then its computed bounds.
    pub(super) fn formulas_of(&self, entity: EntityId) -> Vec<Formula<'c>> {
        let model = self.model;
        let mut formulas = Vec::new();
        for &id in &model[entity].attributes {
            let Attribute { name, ty, kind, .. } = &model[id];
            if let AttributeKind::Derived(value) = kind {
                let docs = format!("`{name}`: `{}`", self.declared_type(id));
                formulas.push((name.clone(), docs, value, ty));
            }
            formulas.extend(self.bound_formulas(name, ty));
        }
        Self::named(formulas)
    }

    pub(super) fn formulas_of_type(&self, id: TypeId) -> Vec<Formula<'c>> {
        let Underlying::Concrete(under) = &self.model[id].underlying else { return Vec::new() };
        Self::named(self.bound_formulas(&self.model[id].name, under))
    }

    pub(super) fn derived(&self) -> Vec<File> {
        let Self { model, names, .. } = self;
        let entities = model.entity_ids().map(|id| {
            let (formulas, subject) = (self.formulas_of(id), Subject::Entity(id));
            self.formula_file(&model[id].name, names.entity_module(id), formulas, subject)
        });
        let types = model.type_ids().map(|id| {
            let formulas = self.formulas_of_type(id);
            self.formula_file(&model[id].name, names.type_module(id), formulas, Subject::Any)
        });
        entities.chain(types).collect()
    }

    fn formula_file(
        &self,
        owner: &str,
        module: Ident,
        formulas: Vec<Formula<'c>>,
        subject: Subject,
    ) -> File {
        let functions = formulas.into_iter().map(|(name, docs, value, ty)| {
            let repr = Repr::from(self.model.storage(ty));
            let (result, body) = (repr.rust_type(), self.writer().body_on(subject, value, repr));
            (docs, quote!(pub fn #name<'m>(cx: &Context<'m>, this: &Val<'m>) -> #result { #body }))
        });
        let file = File::new(module).public(format!("What `{owner}` computes."));
        self.with_functions(file, functions.collect())
    }

    pub(super) fn functions(&self) -> Vec<File> {
        self.selection.functions.iter().map(|&id| self.writer().function(id)).collect()
    }
}

impl<'c> Writer<'_, 'c> {
    fn variable_name(&mut self, variable: VariableId) -> Ident {
        let (name, scope) = (&self.model[variable].name, &mut self.scope);
        self.names
            .entry(name.to_ascii_lowercase())
            .or_insert_with(|| ident(&scope.claim(&names::snake(name))))
            .clone()
    }

    /// The body of a function that gives `value` as `repr`. It first refuses any other SELF.
    fn body_on(&mut self, subject: Subject, value: &Expr, repr: Repr) -> TokenStream {
        let nothing = self.emit_as(&Expr::default(), repr);
        let refusal = match subject {
            Subject::Entity(id) => {
                let id = self.emitter.entity_id(id);
                quote!(refuses(&SCHEMA, this, #id))
            }
            Subject::Value(id) => {
                let id = self.emitter.type_id(id);
                quote!(refuses_value(&SCHEMA, this, #id))
            }
            Subject::Any => quote!(refuses_call(&SCHEMA, &[this])),
        };
        let view = self.view_this(value);
        let value = self.emit_as(value, repr);
        quote!(if cx.#refusal { return #nothing; } #view #value)
    }

    fn global_body(&mut self, global: &GlobalRule, rules: &[Rule]) -> TokenStream {
        let mut used = Vec::new();
        let mut note = |expr: &Expr| {
            used.extend(if let Op::Variable(variable) = expr.op { Some(variable) } else { None })
        };
        ir::walk_expressions(&global.body, &mut note);
        rules.iter().for_each(|rule| rule.condition.walk(&mut note));
        let is_needed = |statement: &&Statement| match statement {
            Statement::Let(variable, Expr { op: Op::Population(_), .. }) => used.contains(variable),
            _ => true,
        };
        let body: TokenStream =
            global.body.iter().filter(is_needed).map(|it| self.statement(it)).collect();
        let verdicts: Vec<TokenStream> =
            rules.iter().map(|rule| self.emit_as(&rule.condition, Repr::Logical).tokens).collect();
        let (last, others) = verdicts.split_last().expect("a global rule has a WHERE clause");
        let labels = rules.iter().map(|rule| &rule.label);
        if others.is_empty() {
            quote!(#body #last)
        } else {
            quote!(#body match label { #(#labels => #others,)* _ => #last })
        }
    }

    fn function(&mut self, id: FunctionId) -> File {
        let (model, name) = (self.model, self.emitter.names.function(id));
        let function = &model[id];
        self.function = Some(function);
        let (mut parameters, mut prologue, mut given) = (Vec::new(), Vec::new(), Vec::new());
        for &parameter in function.parameters.iter().chain(&function.captures) {
            let (variable, name) = (&model[parameter], self.variable_name(parameter));
            let (repr, mutable) =
                (self.repr_of(&variable.ty), variable.is_assigned.then(|| quote!(mut)));
            let ty = repr.rust_type();
            parameters.push(if repr == Repr::Val {
                quote!(#name: &#ty)
            } else {
                quote!(#mutable #name: #ty)
            });
            given.extend((repr == Repr::Val).then_some(parameter));
        }
        self.held.extend(given.iter().map(|&parameter| (parameter, Repr::ValRef)));
        for &parameter in &given {
            let (variable, name) = (&model[parameter], self.variable_name(parameter));
            let reindexed = function.reindexed.iter().find(|(array, _)| *array == parameter);
            if variable.is_assigned || reindexed.is_some() {
                let mutable = variable.is_assigned.then(|| quote!(mut));
                let value =
                    reindexed.map_or(quote!(#name.clone()), |(_, it)| self.owned(it).tokens);
                prologue.push(quote!(let #mutable #name = #value;));
                self.held.remove(&parameter);
            }
        }
        let result = match &function.result {
            Some(ty) => self.repr_of(ty).rust_type(),
            None => {
                let types = model
                    .outputs(function)
                    .into_iter()
                    .map(|output| self.repr_of(&model[output].ty).rust_type());
                quote!((#(#types,)*))
            }
        };
        let result = (result.to_string() != "()").then(|| quote!(-> #result));
        let is_recalled = model.is_recalled(function);
        let mut guard = (function.is_recursive && !is_recalled).then(|| {
            if function.result.as_ref().is_some_and(|ty| self.repr_of(ty) == Repr::MaybeLogical) {
                return quote!(let _frame = cx.enter()?;);
            }
            let nothing = self.return_value(None);
            quote!(let Some(_frame) = cx.enter() else { return #nothing; };)
        });
        let refusal = (!function.is_nested).then(|| {
            let nothing = self.return_value(None);
            let values = given.iter().map(|&parameter| self.variable(parameter).into_reference());
            quote!(if cx.refuses_call(&SCHEMA, &[#(#values),*]) { return #nothing; })
        });
        let views = self.view_parameters(&given, &function.body);
        let body = self.function_body(&function.body);
        let mut body = quote!(#views #body);
        if let (true, Some(ty), [first, ..], [.., last]) =
            (is_recalled, &function.result, &function.parameters[..], &function.parameters[..])
        {
            let (first, last, repr) =
                (self.variable_name(*first), self.variable_name(*last), self.repr_of(ty));
            let recall = quote!(cx.recall(f::#name, [#first, #last], &|| Val::from(compute())));
            let recalled = Code::new(Repr::Val, recall).into_repr(repr);
            body = quote!(let compute = || #result { #body }; #recalled);
        }
        if let (true, Some(ty), &[only]) =
            (function.is_remembered, &function.result, &function.parameters[..])
        {
            let (key, guard) = (self.variable_name(only), guard.take());
            let remembered = match (&function.ancestry, self.repr_of(ty)) {
                (Some(ancestry), _) => {
                    let ancestry = self.ancestry(ancestry);
                    quote!(let ancestry = #ancestry; cx.by_ancestry(site!(), #key, ancestry, &compute))
                }
                (None, Repr::Val) => quote!(cx.by_instance(site!(), #key, &compute)),
                (None, repr) => {
                    let call = quote!(cx.by_instance(site!(), #key, &|| compute().into()));
                    Code::new(Repr::Val, call).into_repr(repr).tokens
                }
            };
            body = quote!(let compute = || #result { #guard #body }; #remembered);
        }
        if model.is_kept(function) {
            body = quote!(let compute = || #result { #body }; cx.constant(f::#name, &compute));
        }
        let kind = format!("{:?}", function.kind).to_lowercase();
        let outputs = if function.result.is_none() {
            " It returns the new values of its VAR parameters."
        } else {
            ""
        };
        let link = self.emitter.official(&function.name);
        let description = self.emitter.description(&Key::declaration(&function.name));
        let docs = format!("{description}The {kind} `{}`.{outputs}{link}", function.name);
        let tokens = quote! {
            pub fn #name<'m>(cx: &Context<'m> #(, #parameters)*) #result {
                #(#prologue)*
                #refusal
                #guard
                #body
            }
        };
        let visibility = if function.is_nested { "pub(crate)" } else { "pub" };
        let file = File::new(self.emitter.names.function_module(id));
        self.emitter.with_functions(file.export(visibility, &name), vec![(docs, tokens)])
    }
}
