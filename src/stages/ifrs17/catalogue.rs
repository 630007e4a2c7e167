//! The tables of the stage `ifrs17`, and the columns that no other stage has.

use crate::output::spec::{columns, tables};
use crate::stages::shared;

tables! {
    stage "ifrs17", columns [COLUMNS, shared::columns::COLUMNS];
    IFRS17 "ifrs17" "period, for the whole fund; balances are those of its end"
        "period closing_date opening_underlying_items premiums benefits costs actual_return withdrawn underlying_items
        best_estimate risk_adjustment opening_csm csm_release csm loss_component revenue profit
        excluded_expenses other_expenses bow_wave oci oci_reserve"
    IFRS17_MOVEMENTS "ifrs17_movements" "period, cohort and step; closing is the sum of the other steps"
        "period cohort step best_estimate risk_adjustment csm loss_component"
    IFRS17_ALLOCATIONS "ifrs17_allocations" "period, key and cohort, before release"
        "period key cohort weight csm loss_component"
    IFRS17_BALANCES "ifrs17_balances" "cohort, at the last closing"
        "closing_date cohort best_estimate risk_adjustment csm loss_component mutualisation underlying_items
        deferred_acquisition_costs oci_reserve"
    IFRS17_INCOME "ifrs17_income" "period, cohort and line; income is positive, and the lines add up to profit"
        "period cohort line amount"
    IFRS17_INCOME_ITEMS "ifrs17_income_items" "item of a line of ifrs17_income (paragraph 106)"
        "period cohort line item amount"
    IFRS17_RECONCILIATIONS "ifrs17_reconciliations" "period, cohort, paragraph, line and component; a liability is positive"
        "period cohort paragraph line component amount"
    IFRS17_CSM_RELEASE "ifrs17_csm_release" "period, cohort and year after its closing (paragraph 109)"
        "period cohort year amount"
    IFRS17_RESERVES "ifrs17_reserves" "period and cohort"
        "period cohort opening_reserve premiums benefits closing_reserve credited"
    IFRS17_NEW_BUSINESS "ifrs17_new_business" "cohort, in a period with sales; the figures of paragraph 107 are null if it sold nothing"
        "period cohort inflows acquisition_costs other_outflows risk_adjustment csm loss_component
        best_estimate_before joint_best_estimate transfer"
}

columns! {
    "period" Integer "Reporting year, from 1"
    "closing_date" Date "Last day of the period"
    "key" Text "What shares the fund's CSM among groups"
    "line" Text "Line of the statement"
    "item" Text "Part of the line"
    "paragraph" Integer "Paragraph of IFRS 17: 100 or 101"
    "component" Text "Column of the reconciliation"
    "risk_adjustment" Euros "Risk adjustment for non-financial risk"
    "csm" Euros "Contractual service margin"
    "opening_csm" Euros "Contractual service margin at the start of the period"
    "csm_release" Euros "Contractual service margin recognised in revenue"
    "loss_component" Euros "The part of the fulfilment cash flows that was recognised as a loss"
    "mutualisation" Euros "The part of the best estimate that stands for other groups' flows (B68); nil over all groups"
    "underlying_items" Euros "Fair value of the underlying items at the closing"
    "opening_underlying_items" Euros "Fair value of the underlying items at the start of the period"
    "deferred_acquisition_costs" Euros "Costs on premiums that revenue has yet to recover"
    "costs" Euros "Expenses and commissions paid in the period"
    "actual_return" Euros "Return on the underlying items at fair value"
    "withdrawn" Euros "What the insurer took from the underlying items, before tax"
    "excluded_expenses" Euros "Present value of the expenses that the closing best estimate leaves out: on shareholders' assets, or not attributable"
    "other_expenses" Euros "Expenses of the period that are not attributable to the contracts"
    "bow_wave" Euros "The part of csm_release that corrects the bow wave"
    "oci" Euros "The part of the finance result in other comprehensive income; income is positive"
    "oci_reserve" Euros "The sum of oci over all periods so far"
    "credited" Euros "Closing less opening reserves, less premiums, plus benefits: interest and unit movements, net of charges"
    "inflows" Euros "Present value of the premiums of the period's sales"
    "acquisition_costs" Euros "Present value of the commissions and attributable expenses on those premiums"
    "other_outflows" Euros "Present value of their benefits and other costs, with their B68 transfer"
    "best_estimate_before" Euros "Best estimate of the group's own flows, in the fund without the sales"
    "joint_best_estimate" Euros "The same in the fund with the sales"
    "transfer" Euros "What the sales add to the group's B68 amount; nil over all groups"
    "revenue" Euros "Insurance revenue"
    "profit" Euros "Insurance service result, finance result and return on the underlying items, less other expenses, before tax"
}
