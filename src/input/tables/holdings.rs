//! Lines of equity, property and investment funds.

use super::bonds::{BOOK_VALUE_NAMES, MARKET_VALUE_NAMES};
use super::identifier::{NUMBERED, identifier};
use super::{credit, doubts, usual_names};
use crate::assets::{Class, EquityType, Holding};
use crate::input::field::{Choices, Field, Schema};
use crate::input::table::{CheckedRow, CheckedTable};
use crate::input::{Reader, Source};

/// The spellings of each class, in the order of [`Class::ALL`].
const CLASSES: Choices = &[
    &["equity", "equities", "action", "actions"],
    &["property", "real estate", "immobilier", "immo"],
    &["fund", "funds", "fonds", "OPC", "OPCVM"],
];
const _: () = assert!(CLASSES.len() == Class::ALL.len(), "each class of holding needs its spellings");

/// In the order of [`EquityType::ALL`].
const EQUITY_TYPES: Choices = &[
    &["1", "type 1"],
    &["2", "type 2"],
    &["strategic", "stratégique"],
    &["long_term", "long terme"],
    &["infrastructure"],
    &["infrastructure_corporate"],
];

pub const HOLDINGS: Schema = Schema::new(
    "holdings",
    &[
        Field::identifier("holding_id", "Name of the line.").repeatable().if_absent(NUMBERED).aliases(&["num_mp"]),
        Field::choice("class", CLASSES, "Asset class.").aliases(&["classe"]),
        Field::text("index", "Total-return index or investment fund that it follows.")
            .optional("the name of its class")
            .aliases(&["indice"]),
        Field::amount("book_value", "Cost less impairment.").aliases(BOOK_VALUE_NAMES),
        Field::amount("market_value", "Value at the valuation date.").aliases(MARKET_VALUE_NAMES),
        Field::rate("income_yield", "Share of its value paid out each year.").between(0.0, 0.3).default(0.0),
        Field::amount("impairment", "Provision for lasting impairment (PDD).").default(0.0).aliases(&["pdd"]),
        Field::number("purchase_weight", "Its weight in purchases of its class.").optional("its market value"),
        Field::choice("equity_type", EQUITY_TYPES, "Type in the Solvency II equity module.").optional("1"),
        credit::ISSUER_GROUP,
        Field::number("quantity", "Units held. It only serves to catch values given per unit.")
            .signed()
            .optional("not checked")
            .aliases(&["quantité"]),
    ],
)
.with_usual_names(usual_names::ASSETS);

impl Reader<'_> {
    /// Reads the lines that follow an index or an investment fund.
    pub fn holdings(&mut self, source: &Source) -> Option<Vec<Holding>> {
        let journal = self.journal;
        self.table("holdings", source, &HOLDINGS, |table| {
            doubts::warn_of_empty_files(table, journal);
            doubts::warn_of_share_prices(table, journal);
            let holdings: Vec<Holding> = table.rows().map(|row| holding(table, row)).collect();
            // A weight of 0.3 beside a market value of millions would never be bought.
            for class in Class::ALL {
                let lines = || table.rows().zip(&holdings).filter(|(_, line)| line.class == class);
                if lines().any(|(_, line)| line.purchase_weight.is_some()) {
                    for (row, _) in lines().filter(|(_, line)| line.purchase_weight.is_none()) {
                        row.problem(
                            "purchase_weight",
                            "is empty, but other lines of its class have one; give all or none",
                        );
                    }
                }
            }
            Some(holdings)
        })
    }
}

fn holding(table: &CheckedTable, row: CheckedRow) -> Holding {
    let class = row.choice("class", &Class::ALL).unwrap_or(Class::Equity);
    Holding {
        id: identifier(table, row, "holding_id").into_owned(),
        class,
        index: row.text("index").unwrap_or(class.name()).to_owned(),
        book_value: row.number("book_value"),
        market_value: row.number("market_value"),
        income_yield: row.number("income_yield"),
        impairment: row.number("impairment"),
        purchase_weight: row.optional("purchase_weight"),
        equity_type: row.choice("equity_type", &EquityType::ALL).unwrap_or(EquityType::One),
        ties: credit::ties(row),
    }
}
