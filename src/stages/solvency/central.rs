//! What scenario 0 gives to operational risk, the risk margin and the surplus funds.

use crate::projection::Projection;
use crate::stages::shared::Context;
use crate::support::error::Result;

#[derive(Default)]
pub struct Central {
    pub unit_best_estimate: f64,
    /// Today's value of each year's benefits.
    pub discounted_benefits: Vec<f64>,
    /// Each year's benefits of the euro account, as they are paid.
    pub euro_benefits: Vec<f64>,
}

impl Central {
    pub fn of(projection: &Projection, context: Context) -> Result<Self> {
        let mut central = Self::default();
        let values = context.project_central(projection, &mut |year, _| {
            let (discounts, flows, unit) = (year.discounts, &year.flows, &year.flows.unit);
            let at_end = flows.end_outflow() - flows.asset_expenses;
            let discounted = discounts.mid * (flows.euro.deaths + flows.euro.surrenders) + discounts.end * at_end;
            central.discounted_benefits.push(discounted[0]);
            let left = unit.reserve * f64::from(year.t == projection.position.horizon());
            central.euro_benefits.push((flows.benefits() - unit.deaths - unit.surrenders - unit.maturities - left)[0]);
        })?;
        Ok(Self { unit_best_estimate: values.unit_best_estimate()[0], ..central })
    }
}
