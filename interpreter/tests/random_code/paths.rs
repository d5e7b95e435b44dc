//! Recursions that carry their path, and conditions on pairs of instances.

use fastrand::Rng;

use crate::{Comparison, seeds};

/// Enough for a QUERY over all of them to use a lookup.
const NODES: u32 = 30;

struct Writer(Rng);

impl Writer {
    fn pick(&mut self, options: &[&str]) -> String {
        self.0.choice(options).unwrap().to_string()
    }

    fn kind(&mut self) -> String {
        self.pick(&["SET", "BAG", "LIST"])
    }

    /// An expression for some nodes near `node`.
    fn nodes(&mut self, node: &str) -> String {
        let forms = [
            "@.next",
            "@.next",
            "@.users",
            "USEDIN(@, 'S.NODE.NEXT')",
            "@.spare.next",
            "@.next[1].users",
            "[@.spare]",
            "QUERY(it <* @.next | it.level > 0)",
        ];
        self.pick(&forms).replace('@', node)
    }

    /// An expression for `node` or one near it.
    fn node(&mut self, node: &str) -> String {
        self.pick(&["@", "@", "@.spare", "@.next[1]", "@.users[1]", "@.shown"]).replace('@', node)
    }

    /// A condition on the nodes `a` and `b`.
    fn condition(&mut self, depth: u32, may_call: bool) -> String {
        let [a, b] = if self.0.bool() { ["a", "b"] } else { ["b", "a"] };
        match self.0.u8(..if depth == 0 { 9 } else { 13 }) {
            0 => format!("({} :=: {})", self.node(a), self.node(b)),
            1 | 2 => format!("({} IN {})", self.node(a), self.nodes(b)),
            3 => {
                let size = self.pick(&["> 0", ">= 1", "= 0", "<> 0", "= 1", "< 1"]);
                format!("(SIZEOF({a}.users * USEDIN({b}, 'S.NODE.SPARE')) {size})")
            }
            4 => format!("({a}.level {} {b}.level)", self.pick(&["<", "=", "<>"])),
            5 => format!("(SIZEOF(TYPEOF({}) * TYPEOF({b})) > 1)", self.node(a)),
            6 if may_call => format!("linked({a}, {b})"),
            6 | 7 => format!("(SIZEOF(QUERY(one <* {a}.next | one :=: {})) > 0)", self.node(b)),
            8 => format!("(SIZEOF(QUERY(one <* {a}.next | one.level > 0)) = {b}.level)"),
            9 => format!("(NOT {})", self.condition(depth - 1, may_call)),
            _ => {
                let operator = self.pick(&["AND", "AND", "OR", "XOR"]);
                let [left, right] = [(); 2].map(|()| self.condition(depth - 1, may_call));
                format!("({left} {operator} {right})")
            }
        }
    }

    /// A recursion that carries its path, whose item may be a node or an aggregate of them.
    fn walk(&mut self) -> String {
        let [path, longer, found] = [(); 3].map(|()| self.kind());
        let [of_node, of_first] = [self.nodes("item"), self.nodes("item[1]")];
        let sum = self.pick(&[
            "found + walk(next[i], longer)",
            "found + next[i] + walk(next[i], longer)",
            "found + next[i].spare + walk(next[i], longer) + item",
            "walk(next[i], longer) + next[i]",
        ]);
        let stop = self.pick(&["FALSE", "FALSE", "SIZEOF(next) = 2", "'S.LAMP' IN TYPEOF(item)"]);
        format!(
            "FUNCTION walk(item : GENERIC; path : {path} OF GENERIC) : {found} OF GENERIC;
              LOCAL
                longer : {longer} OF GENERIC := []; found : {found} OF GENERIC := []; next : BAG OF GENERIC;
              END_LOCAL;
              longer := path + item;
              IF 'S.NODE' IN TYPEOF(item) THEN next := {of_node}; found := found + item;
              ELSE next := {of_first}; END_IF;
              IF {stop} THEN RETURN (found); END_IF;
              REPEAT i := 1 TO SIZEOF(next);
                IF NOT (next[i] IN longer) THEN found := {sum}; END_IF;
              END_REPEAT;
              RETURN (found);
            END_FUNCTION;"
        )
    }

    fn linked(&mut self) -> String {
        let [first, second, last] = [(); 3].map(|()| self.condition(1, false));
        let verdict = self.pick(&["TRUE", "TRUE", "FALSE", "UNKNOWN"]);
        format!(
            "FUNCTION linked(a, b : node) : LOGICAL;
              IF {first} THEN RETURN ({verdict}); END_IF;
              REPEAT i := 1 TO SIZEOF(a.next); IF {second} THEN RETURN (TRUE); END_IF; END_REPEAT;
              RETURN ({last});
            END_FUNCTION;"
        )
    }

    /// Its rules are FALSE for most changes of a count, so a wrong value shows as a finding.
    fn schema(&mut self) -> String {
        let mut rules = String::new();
        let mut clauses = String::new();
        for at in 0..4 {
            let start = if at % 2 == 0 { self.node("SELF") } else { self.nodes("SELF") };
            let start = if at == 3 { "[SELF, SELF.next[1].next[1]]".to_owned() } else { start };
            rules += &format!("r{at} : SIZEOF(walk({start}, [])) MOD {} = 0;\n", 2 + at / 2);
            let condition = self.condition(2, true);
            let pairs = format!("SIZEOF(QUERY(b <* node | {condition}))");
            clauses += &format!("c{at} : SIZEOF(QUERY(a <* node | ODD({pairs}))) MOD 2 = 0;\n");
            clauses += &format!("d{at} : SIZEOF(QUERY(a <* node | {pairs} > 0)) MOD 2 = 0;\n");
        }
        format!(
            "SCHEMA s;
            ENTITY node; level : INTEGER; next : LIST OF node; spare : OPTIONAL node; shown : OPTIONAL node;
            INVERSE users : SET OF node FOR next;
            WHERE {rules} END_ENTITY;
            ENTITY lamp SUBTYPE OF (node); DERIVE SELF\\node.shown : node := spare; END_ENTITY;
            {} {}
            RULE pairs FOR (node); WHERE {clauses} END_RULE;
            END_SCHEMA;",
            self.walk(),
            self.linked()
        )
    }

    /// Nodes refer only to others of their own six, so that every walk is short.
    fn reference(&mut self, from: u32, has_cycles: bool) -> Option<String> {
        let first = from - from % 6;
        let ids = if has_cycles { first } else { from + 1 }..first + 6;
        let id = if self.0.u8(..60) == 0 { Some(900) } else { self.0.choice(ids) };
        id.map(|id| format!("#{}", id + 1))
    }

    fn model(&mut self, has_cycles: bool) -> String {
        let mut data = String::new();
        for at in 0..NODES {
            let count = self.0.usize(0..=2);
            let next: Vec<_> = (0..count).filter_map(|_| self.reference(at, has_cycles)).collect();
            let [spare, shown] =
                [(); 2].map(|()| self.reference(at, has_cycles).unwrap_or_else(|| "$".into()));
            let values = format!("{},({}),{spare}", self.0.u8(..3), next.join(","));
            data += &match self.0.u8(..4) {
                0 => format!("#{}=LAMP({values},*);\n", at + 1),
                _ => format!("#{}=NODE({values},{shown});\n", at + 1),
            };
        }
        data
    }
}

#[test]
fn the_optimiser_changes_no_finding() {
    let mut comparison = Comparison::default();
    for seed in seeds(10) {
        let mut writer = Writer(Rng::with_seed(seed));
        let schema = writer.schema();
        comparison.run(&schema, &[false, false, true].map(|has_cycles| writer.model(has_cycles)));
    }
    comparison.assert_met(&["Among", "Attempt", "ByInstance", "ByType", "OnlyInstance", "Users"]);
}
