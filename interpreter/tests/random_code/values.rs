//! Typed views, results by content and searches by hash, on values that are often damaged.

use fastrand::Rng;

use crate::{Comparison, seeds};

const ARROWS: u32 = 8;
/// Enough for a search among all of them to use hashes.
const SHAPES: u32 = 30;

/// What any attribute may hold in a damaged file.
const WRONG: [&str; 14] = [
    "$", "*", "1", "1.", "'ab'", ".T.", ".RED.", "()", "(1,2.)", "($,#1)", "#1", "#999",
    "SPAN(1.)", "((1.))",
];

const NUMBERS: [&str; 16] = [
    "@.main.ratios[1]",
    "@.main.ratios[@.count]",
    "@.main.size",
    "@.count",
    "@.indexes[2]",
    "HIINDEX(@.arrows[1].ratios)",
    "SIZEOF(@.main.users)",
    "SIZEOF(QUERY(a <* @.arrows | a.size <> @.main.size))",
    "SIZEOF(QUERY(r <* @.main.ratios | r > 0))",
    "SIZEOF(QUERY(a <* @.arrows | 'S.BOLD' IN TYPEOF(a)))",
    "SIZEOF(TYPEOF(@.either) * ['S.ARROW', 'S.BOLD'])",
    "@.either\\arrow.ratios[2]",
    "@.main\\bold.width",
    "sum(@.main, @.arrows[1]).ratios[1]",
    "sum(@.arrows[2], @.main).size",
    "length_of(@.arrows)",
];

const KEYS: [&str; 7] =
    ["@", "@.main", "@.arrows", "@.count", "@.main.ratios", "@.either", "@.arrows[1]"];

struct Writer(Rng);

impl Writer {
    fn pick(&mut self, options: &[&str], subject: &str) -> String {
        self.0.choice(options).unwrap().replace('@', subject)
    }

    fn condition(&mut self) -> String {
        let [a, b] = [(); 2].map(|()| self.pick(&NUMBERS, "SELF"));
        let forms = [
            format!("{a} < {b}"),
            format!("{a} = {b}"),
            format!("NOT EXISTS({a})"),
            format!("EXISTS({}) XOR ({a} > 1)", self.pick(&KEYS, "SELF")),
            format!("(main.colour = red) OR ({a} = 1)"),
        ];
        self.0.choice(forms).unwrap()
    }

    fn searches(&mut self, at: u32) -> String {
        let key = self.pick(&KEYS, "@");
        let other = if key == "@.main" {
            self.pick(&["@.main", "@.either", "@.arrows[2]"], "@")
        } else {
            key.clone()
        };
        let equal =
            |a: &str, b: &str| format!("{} = {}", key.replace('@', a), other.replace('@', b));
        let action = self.pick(&["sum := (sum * 3 + j) MOD 1009;", "sum := 1;"], "");
        format!(
            "RULE search_{at} FOR (shape);
            LOCAL sum : INTEGER := 0; END_LOCAL;
              REPEAT i := 1 TO SIZEOF(shape); REPEAT j := 1 TO SIZEOF(shape);
                IF i <> j THEN IF {} THEN {action} END_IF; END_IF;
              END_REPEAT; END_REPEAT;
            WHERE looped : sum MOD 2 = 0; again : sum MOD 3 = 0;
              queried : ODD(SIZEOF(QUERY(a <* shape | ODD(SIZEOF(QUERY(b <* shape | {}))))));
            END_RULE;",
            equal("shape[j]", "shape[i]"),
            equal("b", "a"),
        )
    }

    fn schema(&mut self) -> String {
        let rules: String = (0..12).map(|at| format!("r{at} : {};\n", self.condition())).collect();
        let searches: String = (0..2).map(|at| self.searches(at)).collect();
        format!(
            "SCHEMA s;
            TYPE span = REAL; END_TYPE;
            TYPE hue = ENUMERATION OF (red, blue); END_TYPE;
            TYPE choice = SELECT (arrow, span); END_TYPE;
            ENTITY arrow; ratios : LIST OF REAL; colour : OPTIONAL hue;
            DERIVE size : INTEGER := HIINDEX(ratios);
            INVERSE users : SET OF shape FOR arrows;
            END_ENTITY;
            ENTITY bold SUBTYPE OF (arrow); width : REAL; DERIVE SELF\\arrow.size : INTEGER := 7; END_ENTITY;
            ENTITY shape;
              main : arrow; arrows : LIST OF arrow; count : INTEGER; indexes : LIST OF INTEGER; either : choice;
            WHERE {rules} END_ENTITY;
            FUNCTION sum(a, b : arrow) : arrow;
              IF a :=: b THEN RETURN (arrow([5.0], red)); END_IF;
              RETURN (arrow([a.ratios[1] + b.ratios[2], a.size], b.colour));
            END_FUNCTION;
            FUNCTION length_of(all : LIST OF arrow) : INTEGER;
              RETURN (SIZEOF(all) + SIZEOF(all[HIINDEX(all)].ratios));
            END_FUNCTION;
            {searches}
            END_SCHEMA;"
        )
    }

    /// One value in `odds` is replaced by a wrong one.
    fn instance(&mut self, id: u32, entity: &str, values: &[String], odds: u32) -> String {
        let damage = |value: &String| {
            if self.0.u32(..odds) == 0 { self.pick(&WRONG, "") } else { value.clone() }
        };
        format!("#{id}={entity}({});\n", values.iter().map(damage).collect::<Vec<_>>().join(","))
    }

    fn model(&mut self, odds: u32) -> String {
        let mut data = String::new();
        for id in 1..=ARROWS {
            let ratios = self.pick(&["(1.,0.)", "(1.,0.)", "(1,-0.)", "(0.,1.,2.)"], "");
            let values = [ratios, self.pick(&[".RED.", ".RED.", ".BLUE.", "$"], ""), "2.".into()];
            let (entity, count) = if self.0.u8(..4) == 0 { ("BOLD", 3) } else { ("ARROW", 2) };
            data += &self.instance(id, entity, &values[..count], odds);
        }
        for id in 100..100 + SHAPES {
            let [main, first, second, other] =
                [(); 4].map(|()| format!("#{}", self.0.u32(1..=ARROWS)));
            let either = if self.0.bool() { other } else { "SPAN(1.)".into() };
            let values = [
                main,
                format!("({first},{second})"),
                self.0.u8(..3).to_string(),
                "(1,2)".into(),
                either,
            ];
            data += &self.instance(id, "SHAPE", &values, odds);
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
        comparison.run(&schema, &[1000, 20, 4].map(|odds| writer.model(odds)));
    }
    comparison.assert_met(&[
        "Alike",
        "IndexesAlike",
        "ByContent",
        "Part",
        "Read",
        "Member",
        "Count",
    ]);
}
