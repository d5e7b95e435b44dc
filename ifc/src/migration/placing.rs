//! The proper places of values that changed their form between versions.

use express_diff::migrate::support::{Leftover, MigrationDraft};
use express_runtime::{Instance, OwnedValue, Value};

use super::dates::Moment;
use super::roots::references;
use super::{Result, instances_in, kinds, media_types, one, related, sets, styles, text, times};

struct Placer<'d, 's> {
    draft: &'d mut MigrationDraft<'s>,
    seconds_per_unit: Option<f64>,
    /// Styled items that are left with no style.
    unstyled: Vec<u64>,
}

pub(super) fn place_leftovers(draft: &mut MigrationDraft<'_>) -> Result {
    let leftovers = draft.take_leftovers();
    if leftovers.is_empty() {
        return Ok(());
    }
    let seconds_per_unit = times::seconds_per_unit(draft.source());
    let mut placer = Placer { draft, seconds_per_unit, unstyled: Vec::new() };
    for leftover in leftovers {
        match placer.place(&leftover)? {
            Some(reason) => placer.draft.placed(&leftover, &reason),
            None => placer.draft.leave(leftover),
        }
    }
    styles::remove_unstyled(placer.draft, placer.unstyled)
}

fn joined_facets(facets: Value<'_>) -> Option<String> {
    let facets = instances_in(facets).into_iter().map(|facet| text(facet, "NotationValue"));
    Some(facets.collect::<Option<Vec<_>>>()?.join(" "))
}

fn typed(name: &str, value: impl Into<OwnedValue>) -> OwnedValue {
    OwnedValue::Typed(name.to_owned(), Box::new(value.into()))
}

impl<'s> Placer<'_, 's> {
    /// Where it went, if it has a place.
    fn place(&mut self, leftover: &Leftover<'s>) -> Result<Option<String>> {
        let id = leftover.owner.id();
        if styles::is_null(leftover.value) {
            if leftover.destination.is_some() && leftover.owner.is_a("IfcStyledItem") {
                self.unstyled.push(id);
            }
            return Ok(Some("the null style is left out: it says nothing".to_owned()));
        }
        match leftover.attribute {
            "TimeForTask" => return self.task_time(leftover),
            "OverridingProperties" => return sets::apply_overrides(self.draft, leftover),
            "RelatingPropertyDefinition" if matches!(leftover.value, Value::Typed(_)) => {
                return sets::ungroup(self.draft, leftover);
            }
            _ => {}
        }
        let Some(destination) = leftover.destination else { return Ok(None) };
        if let Value::Enumeration(item) = leftover.value {
            return kinds::write_as_user_defined(self.draft, id, item, destination);
        }
        let ty = self.draft.model().schema().type_text(&destination.ty);
        if let Some(value) = self.converted(leftover, &ty)? {
            self.draft.set(id, destination.name, value)?;
            return Ok(Some(format!("becomes {} : {ty}", destination.name)));
        }
        // The day has its place, and the whole is kept apart if it can be.
        if ty == "IfcDate"
            && let Value::Instance(instance) = leftover.value
            && let Some(day) = Moment::of(instance).and_then(|moment| moment.day())
        {
            self.draft.set(id, destination.name, day)?;
        }
        Ok(None)
    }

    /// The value in the form of the type called `ty`.
    fn converted(&mut self, leftover: &Leftover<'s>, ty: &str) -> Result<Option<OwnedValue>> {
        let from = self.draft.source().schema().type_text(leftover.declared);
        Ok(match (leftover.value, ty) {
            _ if leftover.owner.is_a("IfcMirroredProfileDef")
                && leftover.attribute == "Operator" =>
            {
                Some(self.mirror()?)
            }
            (Value::Instance(instance), _) => self.in_place_of(instance, ty)?,
            (Value::String(text), _) if from == "IfcDate" || from == "IfcDateTime" => {
                match Moment::parse(text) {
                    Some(moment) => moment.add_as(self.draft, ty)?,
                    None => None,
                }
            }
            (Value::String(text), "IfcTimeMeasure") => self.time_measure(text),
            (Value::String(text), "IfcDocumentElectronicFormat") => {
                Some(media_types::add_format(self.draft, leftover, text)?)
            }
            (Value::Real(time), "IfcDuration") => self.duration(time).map(OwnedValue::String),
            (Value::Real(time), "IfcLagTime") => self.lag_time(time)?,
            (facets, _) if leftover.attribute == "NotationFacets" => {
                joined_facets(facets).map(OwnedValue::String)
            }
            _ if ty.ends_with("IfcPresentationStyleAssignment") => {
                styles::assignment(self.draft, leftover)?
            }
            _ => None,
        })
    }

    /// What stands for a reference to `instance`, in the type called `ty`.
    fn in_place_of(&mut self, instance: Instance<'s>, ty: &str) -> Result<Option<OwnedValue>> {
        if let Some(moment) = Moment::of(instance) {
            let name = moment.type_name();
            return Ok(match ty {
                "IfcValue" | "IfcMetricValueSelect" => {
                    moment.text_as(name).map(|text| typed(name, text))
                }
                _ => moment.text_as(ty).map(OwnedValue::String),
            });
        }
        if instance.is_a("IfcDocumentElectronicFormat") {
            return Ok(media_types::text_of(instance).map(OwnedValue::String));
        }
        if ty == "IfcHatchLineDistanceSelect" && instance.is_a("IfcVector") {
            let values = [("RepeatFactor", OwnedValue::Reference(instance.id()))];
            let reason = "IFC2X3 repeats hatch lines by one";
            let factor = self.draft.add("IfcOneDirectionRepeatFactor", &values, reason)?;
            return Ok(Some(OwnedValue::Reference(factor)));
        }
        if let Ok(Value::Typed(lag)) = instance.get("LagValue")
            && let Value::String(duration) = lag.value()
        {
            return Ok(self.time_measure(duration).filter(|_| ty == "IfcTimeMeasure"));
        }
        let Some(profile) = one(instance, "ProfileDefinition") else { return Ok(None) };
        if self.draft.model().instance(profile.id()).is_none() {
            return Ok(None);
        }
        let profile = OwnedValue::Reference(profile.id());
        Ok(match ty {
            "IfcProfileDef" => Some(profile),
            "IfcMaterialSelect" => {
                let reason = "a profile is now associated as part of a material";
                let part = self.draft.add("IfcMaterialProfile", &[("Profile", profile)], reason)?;
                let values = [("MaterialProfiles", references([part]))];
                let set = self.draft.add("IfcMaterialProfileSet", &values, reason)?;
                Some(OwnedValue::Reference(set))
            }
            _ => None,
        })
    }

    /// The operator that a mirrored profile derives, which turns x into -x.
    fn mirror(&mut self) -> Result<OwnedValue> {
        let reason = "mirrors a profile";
        let mut values = Vec::new();
        for (attribute, entity, list, numbers) in [
            ("Axis1", "IfcDirection", "DirectionRatios", [-1.0, 0.0]),
            ("Axis2", "IfcDirection", "DirectionRatios", [0.0, 1.0]),
            ("LocalOrigin", "IfcCartesianPoint", "Coordinates", [0.0, 0.0]),
        ] {
            let part = self.draft.add(entity, &[(list, numbers.to_vec().into())], reason)?;
            values.push((attribute, OwnedValue::Reference(part)));
        }
        let operator = self.draft.add("IfcCartesianTransformationOperator2D", &values, reason)?;
        Ok(OwnedValue::Reference(operator))
    }

    fn duration(&self, time: f64) -> Option<String> {
        times::duration_text(time * self.seconds_per_unit?)
    }

    fn time_measure(&self, duration: &str) -> Option<OwnedValue> {
        let time = times::parse_duration(duration)? / self.seconds_per_unit?;
        time.is_finite().then_some(OwnedValue::Real(time))
    }

    fn lag_time(&mut self, time: f64) -> Result<Option<OwnedValue>> {
        let Some(duration) = self.duration(time) else { return Ok(None) };
        let values = [
            ("LagValue", typed("IfcDuration", duration)),
            ("DurationType", OwnedValue::Enumeration("NOTDEFINED".to_owned())),
        ];
        let lag = self.draft.add("IfcLagTime", &values, "a lag that was a number")?;
        Ok(Some(OwnedValue::Reference(lag)))
    }

    /// A task now refers to its times itself.
    fn task_time(&mut self, leftover: &Leftover<'s>) -> Result<Option<String>> {
        let [task] = related(leftover.owner, "RelatedObjects")[..] else { return Ok(None) };
        let is_free = |task: Instance<'_>| matches!(task.get("TaskTime"), Ok(Value::Unset));
        if !self.draft.model().instance(task.id()).is_some_and(is_free) {
            return Ok(None);
        }
        self.draft.set(task.id(), "TaskTime", leftover.value.to_owned_value())?;
        self.draft.adapted(task.id(), "TaskTime", "is taken from its IfcRelAssignsTasks");
        Ok(Some("becomes the task's TaskTime".to_owned()))
    }
}
