//! Attributes of the target whose values the source holds elsewhere, or implies.

use express_diff::migrate::support::MigrationDraft;
use express_runtime::{Instance, OwnedValue, Value};

use super::{Result, all, attributes, carried, is_unset, number, one, related, roots};
use crate::Element;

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

/// In IFC2X3 a virtual boundary is against nothing, and since IFC4 against a virtual element.
pub(super) fn add_virtual_elements(draft: &mut MigrationDraft<'_>) -> Result {
    const ELEMENT: &str = "RelatedBuildingElement";
    for boundary in all(draft.source(), "IfcRelSpaceBoundary") {
        let id = boundary.id();
        let is_physical = super::text(boundary, "PhysicalOrVirtualBoundary") == Some("PHYSICAL");
        if matches!(boundary.get(ELEMENT), Ok(Value::Unset))
            && !is_physical
            && is_unset(draft, id, ELEMENT)
        {
            let reason = "a virtual boundary must now be against one";
            let element = roots::add(draft, id, "IfcVirtualElement", Vec::new(), reason)?;
            draft.set(id, ELEMENT, OwnedValue::Reference(element))?;
            draft.invented(id, ELEMENT, "is a new IfcVirtualElement");
        }
    }
    Ok(())
}

/// Since IFC4 the sizes of reinforcement may stand in its type alone.
pub(super) fn take_sizes_from_types(draft: &mut MigrationDraft<'_>) -> Result {
    for element in all(draft.source(), "IfcReinforcingElement") {
        let Ok(Some(ty)) = element.type_object() else { continue };
        for name in attributes(element).map(|attribute| attribute.name) {
            if let Ok(Value::Real(size)) = ty.get(name)
                && is_unset(draft, element.id(), name)
            {
                draft.set(element.id(), name, size)?;
                draft.adapted(element.id(), name, "is that of its type");
            }
        }
    }
    Ok(())
}

/// Since IFC4 a sweep without parameters runs along all of its directrix. On a polyline, each
/// segment is one unit of the parameter.
pub(super) fn bound_sweeps(draft: &mut MigrationDraft<'_>) -> Result {
    for sweep in all(draft.source(), "IfcSolidModel") {
        let Some(line) = one(sweep, "Directrix").filter(|it| it.is_a("IfcPolyline")) else {
            continue;
        };
        let segments = related(line, "Points").len().saturating_sub(1) as f64;
        for (name, parameter) in [("StartParam", 0.0), ("EndParam", segments)] {
            if matches!(sweep.get(name), Ok(Value::Unset)) && is_unset(draft, sweep.id(), name) {
                draft.set(sweep.id(), name, parameter)?;
                draft.adapted(sweep.id(), name, "is written out, as that end of its directrix");
            }
        }
    }
    Ok(())
}

/// The placement of the grid on whose axes an IfcGridPlacement lies.
fn placement_of_grid(placement: Instance<'_>) -> Option<Instance<'_>> {
    let axis = one(one(placement, "PlacementLocation")?, "IntersectingAxes")?;
    let grid = ["PartOfU", "PartOfV", "PartOfW"].iter().find_map(|part| one(axis, part))?;
    one(grid, "ObjectPlacement")
}

/// Since IFC4X2 a placement on a grid must refer to the grid's own, which was implied before.
pub(super) fn relate_grid_placements(draft: &mut MigrationDraft<'_>) -> Result {
    const BASE: &str = "PlacementRelTo";
    for placement in all(draft.source(), "IfcGridPlacement").filter(|it| it.get(BASE).is_err()) {
        if let [base] = carried(draft, placement_of_grid(placement))[..]
            && is_unset(draft, placement.id(), BASE)
        {
            draft.set(placement.id(), BASE, OwnedValue::Reference(base))?;
            draft.adapted(placement.id(), BASE, "is the placement of its grid");
        }
    }
    draft.settle(
        |it| {
            it.attribute == BASE
                && one(it.owner, BASE).is_some_and(|base| placement_of_grid(it.owner) == Some(base))
        },
        "is left out: it is the placement of its grid",
    );
    Ok(())
}
