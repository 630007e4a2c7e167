//! The results that a release corrected. They explain why an earlier output no longer reruns.

/// A wrong result that was put right.
pub struct Correction {
    /// The first release that gives the right result.
    pub release: &'static str,
    pub reach: Reach,
    /// What was wrong, for users. CHANGELOG.md has the same line.
    pub line: &'static str,
}

/// What a correction may move.
pub enum Reach {
    /// These tables. `closing` stands for the written closing.
    Tables(&'static [&'static str]),
    /// Any table, but only in a run that had an input of the kind that was misread. Only the user can tell, so the
    /// correction is quoted and covers no table: otherwise it would excuse every difference.
    MisreadInput,
}

/// The tables that rest on the FRPS tests.
const FRPS_TABLES: &[&str] = &[
    "frps",
    "frps_years",
    "abacus",
    "abacus_summary",
    "allocation",
    "allocation_frontier",
    "allocation_weights",
    "allocation_years",
];

/// The written closing, then the tables that the stage `ifrs17` has had since 0.1.0.
const IFRS17_TABLES_AND_CLOSING: &[&str] = &[
    "closing",
    "ifrs17",
    "ifrs17_movements",
    "ifrs17_allocations",
    "ifrs17_balances",
    "ifrs17_income",
    "ifrs17_income_items",
    "ifrs17_reconciliations",
    "ifrs17_csm_release",
];
const IFRS17_TABLES: &[&str] = IFRS17_TABLES_AND_CLOSING.split_at(1).1;

const SOLVENCY_TABLES: &[&str] = &["solvency", "solvency_risks", "solvency_run_off"];

/// Every correction, oldest first.
pub const CORRECTIONS: &[Correction] = &[
    Correction {
        release: "0.2.0",
        reach: Reach::MisreadInput,
        line: "A unit in a header, such as months, k€ or basis points, was dropped. It is now converted, and \
               amounts in another currency are refused.",
    },
    Correction {
        release: "0.2.0",
        reach: Reach::MisreadInput,
        line: "Columns under usual names, such as `Taux minimum garanti`, `terme_tmg` or `33_Coupon_rate`, were \
               ignored, and their fields took the default. They are now read, and so is the issuer `souv`.",
    },
    Correction {
        release: "0.2.0",
        reach: Reach::MisreadInput,
        line: "Columns for the kind and frequency of coupons, accrued interest, reversions, instalments and \
               costs by row were ignored. They are now read, under their French names too.",
    },
    Correction {
        release: "0.2.0",
        reach: Reach::MisreadInput,
        line: "In a workbook, a merged cell filled only its first row, a hidden sheet could be chosen, day numbers \
               ignored the 1904 epoch, and a formula that was never calculated was read as 0.",
    },
    Correction {
        release: "0.2.0",
        reach: Reach::MisreadInput,
        line: "A timestamp could fall a day early, as its time zone was ignored. In Parquet, decimal identifiers of \
               over 15 digits were rounded, and the deleted rows of a Delta Lake, Iceberg or Hudi folder were \
               valued.",
    },
    Correction {
        release: "0.2.0",
        reach: Reach::MisreadInput,
        line: "Two Unicode forms of a name counted as two names, and lapse rows that left out their table's name, \
               or changed its case, went to another table.",
    },
    Correction {
        release: "0.2.0",
        reach: Reach::MisreadInput,
        line: "Bond amounts per unit, an issue date before the birth and a seniority above the age were valued as \
               they stood. They are now refused or warned of.",
    },
    Correction {
        release: "0.2.0",
        reach: Reach::Tables(FRPS_TABLES),
        line: "The FRPS tests applied `annuity_mortality_factor`. They now project the mortality of the reserves \
               (A.385-2 6°).",
    },
    Correction {
        release: "0.2.0",
        reach: Reach::Tables(FRPS_TABLES),
        line: "The FRPS margin on unit-linked reserves was always 1%. It now follows `retained_share` and \
               `unit_linked_case` (R.385-2 I 3°).",
    },
    Correction {
        release: "0.2.0",
        reach: Reach::Tables(FRPS_TABLES),
        line: "Dated subordinated debt counted up to half of the lower FRPS margin. Given as \
               `dated_subordinated_debt`, it now counts up to a quarter (R.385-1 II 1°).",
    },
    Correction {
        release: "0.2.0",
        reach: Reach::Tables(IFRS17_TABLES),
        line: "In IFRS 17, the loss of a group with no euro money was netted against other groups' CSM, and it \
               shared in their changes. At first recognition, and under `by_cause`, it now stands alone (B67).",
    },
    Correction {
        release: "0.2.0",
        reach: Reach::Tables(IFRS17_TABLES_AND_CLOSING),
        line: "The default IFRS 17 key was `opening_csm`, which hides onerous groups. It is now `by_cause`, which \
               leaves each group the interest on its own margin, so that no loss reverses in a year that is as \
               expected.",
    },
    Correction {
        release: "0.2.0",
        reach: Reach::Tables(IFRS17_TABLES),
        line: "Under the keys `duration_reserve`, `vif` and `marginal_vif`, a group released no CSM in its last \
               year. It now releases what it brought in and earned (B119).",
    },
    Correction {
        release: "0.2.0",
        reach: Reach::Tables(IFRS17_TABLES_AND_CLOSING),
        line: "The competitor rate of an IFRS 17 closing stayed on the expected curve. It now follows the real \
               closing curve, in the best estimate and in the next closing's pipeline.",
    },
    Correction {
        release: "0.2.0",
        reach: Reach::Tables(IFRS17_TABLES_AND_CLOSING),
        line: "IFRS 17 actuals with neither closing contracts nor closing assets went wholly to the CSM. The return \
               is now earned by the assets, and investment components move the reserves.",
    },
    Correction {
        release: "0.2.0",
        reach: Reach::Tables(IFRS17_TABLES_AND_CLOSING),
        line: "Actual `benefits` without `annuities`, and `expenses` without `acquisition_costs`, kept the expected \
               amount of the missing part. They are now split in the expected proportions.",
    },
    Correction {
        release: "0.2.0",
        reach: Reach::Tables(IFRS17_TABLES),
        line: "The run-off of a loss component could make IFRS 17 revenue negative, and an onerous group's change \
               in risk adjustment was shown as adjusting the CSM. Both are mended, and profit is unchanged.",
    },
    Correction {
        release: "0.2.0",
        reach: Reach::Tables(IFRS17_TABLES),
        line: "The market move of real reserves showed in the IFRS 17 step `experience`, and was undone in \
               `actual_return`. It is now in `actual_return` alone.",
    },
    Correction {
        release: "0.2.0",
        reach: Reach::Tables(IFRS17_TABLES),
        line: "Asset expenses on shareholders' assets counted in the IFRS 17 best estimate and expected costs. They \
               are now left out (B66), and `excluded_expenses` gives their value.",
    },
    Correction {
        release: "0.2.0",
        reach: Reach::Tables(IFRS17_TABLES_AND_CLOSING),
        line: "With `annual_cohorts: false`, the loss on onerous sales was netted against the fund's CSM. A new \
               cohort that is onerous is now a group of its own, and so is a profitable one where the fund has a loss.",
    },
    Correction {
        release: "0.2.0",
        reach: Reach::Tables(SOLVENCY_TABLES),
        line: "Life stresses were chosen by cohort on scenario 0, so that gains hid losses. They now apply to each \
               policy whose value they raise on the scenarios (Articles 137 to 143).",
    },
    Correction {
        release: "0.2.0",
        reach: Reach::Tables(IFRS17_TABLES_AND_CLOSING),
        line: "The IFRS 17 risk adjustment chose its life stresses by cohort too. It now chooses them by policy.",
    },
    Correction {
        release: "0.2.0",
        reach: Reach::Tables(&["solvency", "solvency_risks", "solvency_run_off", "sensitivities"]),
        line: "Units on an index with no holding fell as equity of type 1. They are now of type 2 (Article 168(3)), \
               unless the index is named `equity` or `property`, or `index_classes` says what it is.",
    },
    Correction {
        release: "0.2.0",
        reach: Reach::Tables(SOLVENCY_TABLES),
        line: "Top-ups counted in the Solvency II best estimate. They are now outside the contract boundary, like \
               yearly premiums (Article 18(5)).",
    },
    Correction {
        release: "0.2.0",
        reach: Reach::Tables(&["solvency", "solvency_run_off"]),
        line: "The risk margin's operational risk was capped on the whole basic SCR. It is now capped on the life \
               risk that the margin covers (Articles 38 and 204).",
    },
    Correction {
        release: "0.2.0",
        reach: Reach::Tables(&["solvency", "solvency_risks", "solvency_run_off", "solvency_curves"]),
        line: "With EIOPA's workbook, the basic curve was a flat shift. It is now the sheet without the volatility \
               adjustment.",
    },
    Correction {
        release: "0.2.0",
        reach: Reach::Tables(SOLVENCY_TABLES),
        line: "Deferred tax and the default, concentration and currency risks were 0 in silence unless given. They \
               are now computed, or warned of, and covered, infrastructure and other sovereign bonds take their own \
               spread stress.",
    },
];

impl Correction {
    /// Whether the release `made_by` still gave the wrong result.
    fn came_after(&self, made_by: &str) -> bool {
        match (release_numbers(made_by), release_numbers(self.release)) {
            (Some(made_by), Some(release)) => made_by < release,
            _ => false,
        }
    }

    /// Whether it accounts for a change in this table of an output that the release `made_by` wrote.
    fn covers(&self, table: &str, made_by: &str) -> bool {
        self.came_after(made_by) && matches!(self.reach, Reach::Tables(tables) if tables.contains(&table))
    }
}

/// `0.10.2` as `[0, 10, 2]`, which sorts as releases do.
fn release_numbers(release: &str) -> Option<Vec<u64>> {
    release.split('.').map(|number| number.parse().ok()).collect()
}

/// What to tell the user about an output of the release `made_by`, whose rerun differs.
///
/// `moved` are the tables with other values or rows. `lost` are those that could not be compared, as when a column
/// is gone: no correction excuses that.
pub fn explain(corrections: &[Correction], made_by: &str, moved: &[&str], lost: &[&str]) -> String {
    let mut lines = Vec::new();
    for correction in corrections {
        let tables: Vec<&str> = moved.iter().copied().filter(|table| correction.covers(table, made_by)).collect();
        if !tables.is_empty() {
            let Correction { release, line, .. } = correction;
            lines.push(format!("A correction in {release} may move {}: {line}", tables.join(", ")));
        }
    }
    let mut unexplained = lost.to_vec();
    for table in moved {
        let is_covered = corrections.iter().any(|correction| correction.covers(table, made_by));
        if !is_covered && !unexplained.contains(table) {
            unexplained.push(table);
        }
    }
    if unexplained.is_empty() {
        lines.push("Every table that differs is covered by a correction.".to_owned());
    } else {
        lines.push(format!("No correction covers {}.", unexplained.join(", ")));
    }
    for correction in corrections {
        if matches!(correction.reach, Reach::MisreadInput) && correction.came_after(made_by) && !moved.is_empty() {
            let Correction { release, line, .. } = correction;
            lines.push(format!("If an input is of this kind, a correction in {release} may move any table: {line}"));
        }
    }
    lines.join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    const MADE_UP: &[Correction] = &[
        Correction { release: "0.2.0", reach: Reach::Tables(&["frps", "frps_years"]), line: "The margin was too low." },
        Correction { release: "0.10.0", reach: Reach::Tables(&["solvency", "closing"]), line: "A shock was left out." },
    ];

    #[test]
    fn the_corrections_of_the_tables_that_differ_are_quoted() {
        assert_eq!(
            explain(MADE_UP, "0.1.0", &["frps_years"], &[]),
            "A correction in 0.2.0 may move frps_years: The margin was too low.\n\
             Every table that differs is covered by a correction."
        );
        assert_eq!(
            explain(MADE_UP, "0.1.0", &["closing", "frps", "valuation"], &[]),
            "A correction in 0.2.0 may move frps: The margin was too low.\n\
             A correction in 0.10.0 may move closing: A shock was left out.\n\
             No correction covers valuation."
        );
    }

    #[test]
    fn a_correction_applies_to_earlier_releases_only() {
        for (made_by, applies) in [("0.9.3", true), ("0.10.0", false), ("1.0.0", false), ("unknown", false)] {
            let text = explain(MADE_UP, made_by, &["solvency"], &[]);
            assert_eq!(text.contains("A shock was left out."), applies, "{made_by}");
            assert_eq!(text.contains("No correction covers solvency."), !applies, "{made_by}");
        }
    }

    #[test]
    fn a_misread_input_is_quoted_but_covers_no_table() {
        let misread = [Correction { release: "0.2.0", reach: Reach::MisreadInput, line: "Months were read as years." }];
        assert_eq!(
            explain(&misread, "0.1.0", &["valuation"], &[]),
            "No correction covers valuation.\n\
             If an input is of this kind, a correction in 0.2.0 may move any table: Months were read as years."
        );
        assert_eq!(explain(&misread, "0.2.0", &["valuation"], &[]), "No correction covers valuation.");
        assert_eq!(explain(&misread, "0.1.0", &[], &["valuation"]), "No correction covers valuation.");
    }

    #[test]
    fn no_correction_covers_a_table_that_was_lost() {
        assert_eq!(explain(MADE_UP, "0.1.0", &[], &["frps"]), "No correction covers frps.");
    }

    /// The lines of a release in a changelog, with single spaces for line breaks.
    fn section(changelog: &str, release: &str) -> Option<String> {
        let section = changelog.split("\n## ").find(|section| section.lines().next() == Some(release))?;
        Some(section.split_whitespace().collect::<Vec<_>>().join(" "))
    }

    fn unquoted(corrections: &[Correction], changelog: &str) -> Vec<&'static str> {
        let is_quoted = |of: &Correction| section(changelog, of.release).is_some_and(|text| text.contains(of.line));
        corrections.iter().filter(|correction| !is_quoted(correction)).map(|correction| correction.line).collect()
    }

    #[test]
    fn the_changelog_quotes_every_correction_under_its_release() {
        let changelog = include_str!("../../CHANGELOG.md");
        assert!(section(changelog, env!("CARGO_PKG_VERSION")).is_some());
        assert_eq!(unquoted(CORRECTIONS, changelog), [""; 0]);

        let misplaced = "# Changes\n## 0.10.0\n## 0.2.0\n- The margin\n  was too low.\n- A shock was left out.\n";
        assert_eq!(unquoted(MADE_UP, misplaced), ["A shock was left out."]);
    }

    #[test]
    fn every_correction_names_a_release_and_tables_that_exist() {
        let manual = include_str!("../../docs/tables.md");
        for Correction { release, reach, line } in CORRECTIONS {
            let numbers = release_numbers(release);
            assert!(numbers.is_some() && numbers <= release_numbers(env!("CARGO_PKG_VERSION")), "{line}");
            let Reach::Tables(tables) = reach else { continue };
            assert!(!tables.is_empty(), "{line}");
            for table in *tables {
                assert!(*table == "closing" || manual.contains(&format!("# `{table}`")), "no table {table}");
            }
        }
    }
}
