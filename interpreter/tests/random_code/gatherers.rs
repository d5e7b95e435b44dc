//! Functions that gather from all that leads to an instance, and others that nearly do.

use fastrand::Rng;

use crate::{Comparison, seeds};

const PARTS: u32 = 36;
const BOARDS: u32 = 28;

struct Writer(Rng);

impl Writer {
    /// Most often the first, which is the form that the optimiser knows.
    fn mostly(&mut self, options: &[&str]) -> String {
        let at = if self.0.u8(..8) == 0 { self.0.usize(..options.len()) } else { 0 };
        options[at].to_owned()
    }

    fn kind(&mut self) -> String {
        self.mostly(&["SET", "BAG", "LIST"])
    }

    fn parents(&mut self) -> String {
        let all = self.0.choice(["USEDIN(x, '')", "copy(USEDIN(x, ''))"]).unwrap();
        let all = self.mostly(&[all, "USEDIN(x, 'S.PART.NEXT')", "USEDIN(x.next[1], '')"]);
        let test =
            self.0.choice(["PART' IN TYPEOF(z)", "LAMP' IN TYPEOF(z)) OR ('S.PLUG' IN TYPEOF(z)"]);
        let more = self.mostly(&["", " AND (z.level > 0)"]);
        format!("QUERY(z <* {all} | ('S.{}){more})", test.unwrap())
    }

    fn own(&mut self, part: &str) -> String {
        let role = self.mostly(&["BOARD.PARTS", "BOARD.SPARE", "PANEL.PARTS"]);
        let form = self.mostly(&[
            "users := @; REPEAT j := 1 TO HIINDEX(users); found := found + users[j]; END_REPEAT;",
            "found := found + @;",
            "users := @; REPEAT j := 2 TO HIINDEX(users); found := found + users[j]; END_REPEAT;",
            "users := @; REPEAT j := 1 TO HIINDEX(users); found := found + users[1]; END_REPEAT;",
            "found := found + QUERY(u <* @ | u.level > 0);",
            "found := @ + found;",
            "REPEAT j := 1 TO HIINDEX(users); found := found + users[j]; END_REPEAT; users := @;",
        ]);
        form.replace('@', &format!("USEDIN({part}, 'S.{role}')"))
    }

    fn functions(&mut self) -> String {
        let [first, second, third, fourth, copied] = [(); 5].map(|()| self.kind());
        let [up, above, fed] = [(); 3].map(|()| self.parents());
        let [own, inner, direct] = ["x", "all[i]", "x"].map(|part| self.own(part));
        let step = self.mostly(&[
            "next[i] + up(next[i], longer)",
            "up(next[i], longer) + next[i]",
            "next[i]",
        ]);
        let copy = self.mostly(&["kept + all[i]", "all[i] + kept", "kept + all[1]"]);
        format!(
            "FUNCTION copy(all : BAG OF GENERIC) : {copied} OF GENERIC;
              LOCAL kept : {copied} OF GENERIC := []; END_LOCAL;
              REPEAT i := 1 TO SIZEOF(all); kept := {copy}; END_REPEAT;
              RETURN (kept);
            END_FUNCTION;
            FUNCTION up(x : part; path : SET OF part) : SET OF part;
              LOCAL longer : SET OF part; found : SET OF part := []; next : BAG OF part; END_LOCAL;
              longer := path + x;
              next := {up};
              REPEAT i := 1 TO HIINDEX(next);
                IF NOT (next[i] IN longer) THEN found := found + {step}; END_IF;
              END_REPEAT;
              RETURN (found);
            END_FUNCTION;
            FUNCTION over_closure(x : part) : {first} OF board;
              LOCAL found : {second} OF board; users : BAG OF board := []; all : SET OF part; END_LOCAL;
              found := [];
              {own}
              all := up(x, []);
              IF SIZEOF(all) > 0 THEN REPEAT i := 1 TO HIINDEX(all); {inner} END_REPEAT; END_IF;
              RETURN (found);
            END_FUNCTION;
            FUNCTION recursive(x : part) : {third} OF board;
              LOCAL found : {fourth} OF board := []; users : BAG OF board := []; next : BAG OF part; END_LOCAL;
              {direct}
              next := {above};
              REPEAT i := 1 TO HIINDEX(next); found := found + recursive(next[i]); END_REPEAT;
              RETURN (found);
            END_FUNCTION;
            FUNCTION is_fed(x : part; site : zone) : BOOLEAN;
              LOCAL next : BAG OF part; END_LOCAL;
              IF SIZEOF(USEDIN(x, 'S.BOARD.PARTS') * site.boards) > 0 THEN RETURN (TRUE); END_IF;
              next := {fed};
              REPEAT i := 1 TO HIINDEX(next); IF is_fed(next[i], site) THEN RETURN (TRUE); END_IF; END_REPEAT;
              RETURN (FALSE);
            END_FUNCTION;"
        )
    }

    /// `digest` depends on the order, so its rules are FALSE for most changes of a result.
    fn schema(&mut self, ends_on_cycles: bool) -> String {
        let size = self.0.choice(["> 0", "= 1", "= 0", "<> 0", "< 2"]).unwrap();
        let (on_parts, on_all) = match ends_on_cycles {
            true => ("", ""),
            false => (
                "c : digest(recursive(SELF)) MOD 2 = 0; d : digest(recursive(SELF)) MOD 3 = 0;",
                "fed : SIZEOF(QUERY(x <* part | ODD(SIZEOF(QUERY(z <* zone | is_fed(x, z)))))) MOD 2 = 0;",
            ),
        };
        format!(
            "SCHEMA s;
            ENTITY zone; INVERSE boards : SET OF board FOR site; END_ENTITY;
            ENTITY board; level : INTEGER; site : zone; parts : LIST OF part; spare : part; END_ENTITY;
            ENTITY panel SUBTYPE OF (board); END_ENTITY;
            ENTITY part; level : INTEGER; next : LIST OF part;
            WHERE a : digest(over_closure(SELF)) MOD 2 = 0; b : digest(over_closure(SELF)) MOD 3 = 0; {on_parts}
            END_ENTITY;
            ENTITY lamp SUBTYPE OF (part); END_ENTITY;
            ENTITY plug SUBTYPE OF (part); END_ENTITY;
            FUNCTION digest(all : AGGREGATE OF board) : INTEGER;
              LOCAL sum : INTEGER := 0; END_LOCAL;
              REPEAT i := 1 TO SIZEOF(all); sum := (sum * 7 + all[i].level + 1) MOD 1009; END_REPEAT;
              RETURN (sum);
            END_FUNCTION;
            {}
            RULE whole FOR (part, lamp, zone);
            WHERE {on_all}
              used : ODD(SIZEOF(QUERY(x <* lamp | SIZEOF(QUERY(b <* USEDIN(x, 'S.PANEL.PARTS') | b.level > 3)) {size})));
              spare : ODD(SIZEOF(QUERY(x <* part | (x.level > 0) AND (SIZEOF(USEDIN(x, 'S.BOARD.SPARE')) {size}))));
            END_RULE;
            END_SCHEMA;",
            self.functions()
        )
    }

    /// Parts refer only to others of their own six, so that every walk is short.
    fn model(&mut self, has_cycles: bool) -> String {
        let rng = &mut self.0;
        let mut data = String::new();
        for at in 0..PARTS {
            let first = at - at % 6;
            let ids = if has_cycles && rng.u8(..4) == 0 { first } else { at + 1 }..first + 6;
            let next = (0..rng.u8(..3)).filter_map(|_| rng.choice(ids.clone()));
            let next = next.map(|id| format!("#{}", id + 1)).collect::<Vec<_>>().join(",");
            let entity = rng.choice(["PART", "LAMP", "PLUG"]).unwrap();
            data += &format!("#{}={entity}({},({next}));\n", at + 1, rng.u8(..3));
        }
        for at in 0..BOARDS {
            let [one, other, spare] = [(); 3].map(|()| rng.u32(1..=PARTS + 1));
            let (entity, site) = (rng.choice(["BOARD", "PANEL"]).unwrap(), 200 + rng.u32(..BOARDS));
            data += &format!("#{}={entity}({at},#{site},(#{one},#{other}),#{spare});\n", 100 + at);
            data += &format!("#{}=ZONE();\n", 200 + at);
        }
        data
    }
}

#[test]
fn the_optimiser_changes_no_finding() {
    let mut comparison = Comparison::default();
    for seed in seeds(24) {
        let (mut writer, has_cycles) = (Writer(Rng::with_seed(seed)), seed % 3 == 0);
        let schema = writer.schema(has_cycles);
        comparison.run(&schema, &[writer.model(has_cycles), writer.model(has_cycles)]);
    }
    let functions =
        ["over_closure", "recursive", "is_fed_find_site"].map(|it| format!("ancestry of {it}"));
    comparison.assert_met(&functions.each_ref().map(String::as_str));
}
