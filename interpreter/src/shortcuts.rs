//! What the optimiser has added.

use express_codegen::ir::{Expr, Shortcut};
use express_runtime::eval::{Site, Val};

use crate::builder::Builder;
use crate::code::{Code, Value};

pub(crate) fn new_site() -> &'static Site {
    Box::leak(Box::default())
}

impl Builder {
    pub fn shortcut(&mut self, shortcut: Shortcut, args: &'static [Expr]) -> Code {
        let site = new_site();
        let value = self.value(&args[0]);
        match shortcut {
            Shortcut::Once => Code::value(move |env| env.cx.once(site, &|| value.owned(env))),
            Shortcut::ByType => {
                let key = self.value(&args[1]);
                Code::value(move |env| env.cx.by_type(site, &key.read(env), &|| value.owned(env)))
            }
            Shortcut::ByInstance => {
                let key = self.value(&args[1]);
                Code::value(move |env| {
                    env.cx.by_instance(site, &key.read(env), &|| value.owned(env))
                })
            }
            Shortcut::ByContent => {
                let subjects: Vec<Value> = args[1..].iter().map(|it| self.value(it)).collect();
                Code::value(move |env| {
                    let subjects: Vec<Val<'_>> = subjects.iter().map(|it| it.owned(env)).collect();
                    env.cx.by_content(site, &Vec::from_iter(&subjects), &|| value.owned(env))
                })
            }
            Shortcut::Attempt => {
                let fast = self.value(&args[1]);
                Code::value(move |env| {
                    env.cx.attempt(site, &|| fast.owned(env), &|| value.owned(env))
                })
            }
            Shortcut::OnlyInstance => {
                Code::value(move |env| env.cx.only_instance(value.owned(env)))
            }
            Shortcut::Alike(member) | Shortcut::IndexesAlike(member) => {
                let key = self.binding(member, |builder| builder.value(&args[1]));
                let wanted = self.value(&args[2]);
                Code::value(move |env| {
                    let is_members = matches!(shortcut, Shortcut::Alike(_));
                    let narrow = if is_members { Val::alike } else { Val::indexes_alike };
                    let key = &|member: &_| key.owned(&env.with(member));
                    narrow(&value.read(env), env.cx, site, key, &|| wanted.owned(env))
                })
            }
            Shortcut::Among => {
                let candidates = self.value(&args[1]);
                Code::value(move |env| value.read(env).among(&|| candidates.owned(env)))
            }
            Shortcut::Candidates => Code::value(move |env| value.read(env).candidates()),
            Shortcut::Users(role) => Code::value(move |env| value.read(env).users(role)),
            Shortcut::Targets(role) => Code::value(move |env| value.read(env).targets(role)),
        }
    }
}
