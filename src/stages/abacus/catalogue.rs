//! The tables of the stage `abacus`, and the columns that no other stage has.

use crate::output::spec::{columns, tables};
use crate::stages::shared;

tables! {
    stage "abacus", columns [COLUMNS, shared::columns::COLUMNS];
    ABACUS "abacus" "cell of the grid; year is that of the shortfall which sets the cost"
        "technical_rate own_funds_share profit_share risky_share add_on add_on_share_of_reserves
        add_on_share_of_own_funds worst_stress year lowest_solvency_ratio annuity_guaranteed_rate
        add_on_at_first_breach extra_own_funds extra_own_funds_share can_be_saved"
    ABACUS_SUMMARY "abacus_summary" "stress, over the cells where it is the worst"
        "stress failing_cells least_cost mean_cost greatest_cost least_year mean_year greatest_year"
    ABACUS_TOTALS "abacus_totals" "run; costs and years are those of the failing cells"
        "cell_count failing_cells least_cost mean_cost greatest_cost least_year mean_year greatest_year costed_add_on"
}

columns! {
    "technical_rate" Rate "Technical rate given to every pension; null if each keeps its own"
    "annuity_guaranteed_rate" Rate "Least rate credited in payment, given to every pension; null if each keeps its own"
    "own_funds_share" Rate "Opening book own funds over reserves"
    "profit_share" Rate "Contractual profit share given to every contract; null if each keeps its own"
    "add_on_share_of_reserves" Rate "The add-on that the setting add_on chooses, over opening reserves: the cost"
    "add_on_share_of_own_funds" Rate "That add-on over opening book own funds"
    "worst_stress" Text "The stress with the greatest add-on; null if all pass"
    "extra_own_funds" Euros "The least opening own funds to add for every test to pass; null if not asked for, or if no amount is enough"
    "extra_own_funds_share" Rate "Extra own funds over opening reserves"
    "can_be_saved" Boolean "Whether some amount of own funds passes every test; null if extra own funds are not asked for"
    "cell_count" Integer "Number of cells of the abacus"
    "costed_add_on" Text "The add-on that the costs are those of: legal or first_breach"
    "failing_cells" Integer "Number of cells with an add-on"
    "least_cost" Rate "Least add-on over reserves"
    "mean_cost" Rate "Mean add-on over reserves"
    "greatest_cost" Rate "Greatest add-on over reserves"
    "least_year" Integer "Earliest year that sets an add-on"
    "mean_year" Years "Mean year that sets an add-on"
    "greatest_year" Integer "Latest year that sets an add-on"
}
