//! Attributes of later versions whose values a model of IFC2X3 holds elsewhere, or implies.

use express_diff::migrate::support::MigrationDraft;
use express_runtime::{OwnedValue, Value};

use super::{Result, all, number, one, related};

/// The tree of a classification was held by relationships; now each reference names its parent.
pub(super) fn link_classification_items(draft: &mut MigrationDraft<'_>) -> Result {
    for relation in all(draft.source(), "IfcClassificationItemRelationship") {
        let Some(parent) = one(relation, "RelatingItem") else { continue };
        for child in related(relation, "RelatedItems") {
            if child.is_a("IfcClassificationItem") && draft.model().instance(child.id()).is_some() {
                draft.set(child.id(), "ReferencedSource", OwnedValue::Reference(parent.id()))?;
                draft.adapted(child.id(), "ReferencedSource", "is the item above it");
            }
        }
        draft.absorbed(relation);
    }
    Ok(())
}

/// A Bézier curve is the B-spline whose knots are whole numbers, each as often as its degree.
pub(super) fn add_bezier_knots(draft: &mut MigrationDraft<'_>) -> Result {
    for curve in all(draft.source(), "IfcBezierCurve") {
        let degree = number(curve, "Degree").unwrap_or(0.0) as usize;
        let spans = related(curve, "ControlPointsList").len().saturating_sub(1);
        let has_knots =
            draft.model().instance(curve.id()).is_some_and(|it| it.get("Knots").is_ok());
        if !has_knots || degree == 0 || spans == 0 || !spans.is_multiple_of(degree) {
            continue;
        }
        let segments = spans / degree;
        let multiplicity =
            |knot: usize| (degree + usize::from(knot == 0 || knot == segments)) as i64;
        let multiplicities: Vec<i64> = (0..=segments).map(multiplicity).collect();
        let knots: Vec<f64> = (0..=segments).map(|knot| knot as f64).collect();
        draft.set(curve.id(), "KnotMultiplicities", multiplicities)?;
        draft.set(curve.id(), "Knots", knots)?;
        draft.adapted(curve.id(), "Knots", "are written out, as a Bézier curve implies them");
    }
    Ok(())
}

/// A plain context has to become a geometric one, and those must agree with one another.
pub(super) fn share_coordinate_system(draft: &mut MigrationDraft<'_>) -> Result {
    let source = draft.source();
    let contexts =
        |name: &'static str| all(source, name).filter(move |it| it.entity_name() == name);
    let Some(geometric) = contexts("IfcGeometricRepresentationContext").next() else {
        return Ok(());
    };
    for plain in contexts("IfcRepresentationContext") {
        for attribute in ["CoordinateSpaceDimension", "Precision", "WorldCoordinateSystem"] {
            let is_open =
                draft.model().instance(plain.id()).is_some_and(|it| it.get(attribute).is_ok());
            let value = draft.get(geometric.id(), attribute).map(Value::to_owned_value);
            if let Some(value) = value.filter(|_| is_open) {
                draft.set(plain.id(), attribute, value)?;
                draft.invented(plain.id(), attribute, &format!("is that of #{}", geometric.id()));
            }
        }
    }
    Ok(())
}
