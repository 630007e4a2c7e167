//! The names that people write for our fields, in French, in English and in the Tripartite Template.
//!
//! Case, accents and punctuation do not count. A name that could mean two things is left out: `Encours` may hold
//! units as well as euros, `Durée` may be elapsed or left, and `Taux de PB` may be a share or a rate.

use crate::input::field::UsualNames;

/// For policies and pensions. Each table takes the fields that it has.
pub const CONTRACTS: UsualNames = &[
    (
        "policy_id",
        "Numéro de contrat, Numéro contrat, N° de contrat, N° contrat, No contrat, ID contrat, Numéro de police, \
         Numéro police, Num police, N° de police, N° police, No police, ID police, Policy number, Policy no, \
         Contract ID, Contract number, Model point, Model point ID, ID MP, Identifiant, ID",
    ),
    (
        "member_id",
        "Numéro d'adhérent, Numéro adhérent, N° d'adhérent, N° adhérent, ID adhérent, Matricule, Numéro de rente, \
         Member number, Numéro de contrat, Numéro contrat, N° de contrat, N° contrat, Model point, Identifiant, ID",
    ),
    (
        "count",
        "Nombre de contrats, Nombre contrats, Nb de contrats, Nb contrat, Nombre de polices, Nb de polices, \
         Nombre d'adhérents, Nb adhérents, Nombre de rentiers, Nb rentiers, Policy count, Number of policies, \
         Number of contracts",
    ),
    ("sex", "Sexe assuré, Sexe de l'assuré, Sexe adhérent, Code sexe, Genre"),
    ("age", "Âge atteint, Âge actuel, Âge assuré, Âge de l'assuré, Âge moyen, Attained age, Current age"),
    (
        "birth_date",
        "Date naissance assuré, Date de naissance de l'assuré, Date naiss, Dt naissance, Dt naiss, Né(e) le, DOB",
    ),
    ("seniority", "Ancienneté du contrat, Ancienneté contrat, Ancienneté moyenne, Years in force"),
    (
        "issue_date",
        "Date d'effet fiscal, Date d'effet du contrat, Date effet contrat, Dt effet, Date d'adhésion, Date adhésion, \
         Date d'affiliation, Inception date, Policy start date",
    ),
    (
        "euro_reserve",
        "Encours euro, Encours euros, Encours en euros, Encours fonds euro, Encours fonds euros, PM euros, \
         PM fonds euro, PM fonds euros, Provision mathématique euro, Provision mathématique euros, Épargne euro, \
         Épargne euros, Euro fund reserve",
    ),
    (
        "unit_reserve",
        "Encours UC, Encours en UC, Encours unités de compte, PM unités de compte, Provision mathématique UC, \
         Épargne UC, Unit-linked reserve, UL reserve",
    ),
    ("reserve", "Provision mathématique, Encours, Épargne constituée, Capital constitutif, Mathematical reserve"),
    ("euro_premium", "Prime euro, Prime euros, Primes euros, Prime annuelle euros, Versements programmés euros"),
    ("unit_premium", "Prime UC, Primes UC, Versements programmés UC, Unit-linked premium"),
    ("annual_premium", "Cotisation annuelle, Cotisations annuelles, Prime annuelle, Annual contribution"),
    (
        "annuity",
        "Montant annuel de la rente, Montant rente annuelle, Arrérage annuel, Arrérages annuels, Annual annuity",
    ),
    ("premium_years", "Durée restante des primes, Durée résiduelle des primes, Remaining premium term"),
    ("premium_growth", "Croissance des cotisations, Taux de croissance des cotisations, Contribution growth"),
    (
        "premium_loading",
        "Frais sur versement, Frais sur versements, Taux de frais sur versements, Taux de frais d'entrée, \
         Chargement sur versement, Chargements sur primes, Taux de chargement sur prime, Tx chgt prime",
    ),
    (
        "euro_fee",
        "Frais de gestion euro, Frais de gestion euros, Frais sur encours euro, Frais sur encours euros, \
         Chargement sur encours euro, Chargement sur encours euros, Taux de frais de gestion euro, \
         Taux de frais de gestion euros, Taux de chargement sur encours euro",
    ),
    (
        "unit_fee",
        "Frais de gestion UC, Frais sur encours UC, Chargement sur encours UC, Chgt enc UC, \
         Taux de frais de gestion UC, Taux de chargement sur encours UC, Unit-linked fee",
    ),
    ("fee", "Taux de frais de gestion, Frais sur encours, Chargement sur encours, Taux de chargement sur encours"),
    (
        "guaranteed_rate",
        "Taux minimum garanti, Taux minimal garanti, Taux min garanti, Taux garanti, Taux TMG, Tx TMG, Tx garanti, \
         Minimum guaranteed rate, Guaranteed interest rate",
    ),
    ("guarantee_basis", "Type de TMG, Type TMG"),
    ("guarantee_years", "Terme TMG, Durée restante TMG, Durée résiduelle TMG, Remaining guarantee term"),
    ("profit_share", "Taux de PB contractuel, Taux PB contractuel, PB contractuelle, Clause de PB"),
    ("target_rate", "Taux cible, Taux servi cible, Target crediting rate"),
    ("last_credited_rate", "Dernier taux servi, Taux servi N-1, Taux servi précédent, Tx revalo prec"),
    ("term", "Durée résiduelle, Durée restante, Maturité résiduelle, Remaining term"),
    ("maturity_date", "Date d'échéance, Date de terme, Date du terme, Date de fin de contrat, Date de maturité"),
    ("lapse_table", "Table de rachat, Table de rachats, Table rachat, Loi de rachat, Loi de rachats"),
    ("unit_index", "Indice UC"),
    (
        "retirement_age",
        "Âge de retraite, Âge de la retraite, Âge de départ, Âge de départ à la retraite, Âge de départ en retraite, \
         Âge de liquidation",
    ),
    ("technical_rate", "Taux d'intérêt technique, Tx technique, Tx tech, Technical interest rate"),
    ("target_spread", "Écart au taux cible, Spread cible, Bonus de taux servi, Bonification du taux servi"),
    (
        "cost_per_policy",
        "Coût unitaire, Coût par contrat, Coût unitaire de gestion, Frais unitaires, Frais par contrat, Unit cost",
    ),
    ("unit_fund_cost", "Frais des supports UC, Frais des fonds UC, Frais courants UC, Frais de gestion des supports"),
    (
        "unit_retrocession",
        "Rétrocession, Rétrocessions, Rétrocession UC, Rétrocessions UC, Taux de rétrocession, Taux de rétrocession UC",
    ),
    ("mortality_table", "Table de mortalité, Table mortalité, Table de survie, Life table"),
    ("reversion_rate", "Taux de réversion, Taux réversion, Tx réversion, Tx rvs"),
    ("spouse_age", "Âge du conjoint, Âge conjoint, Âge du réversataire, Âge réversataire, Âge rvs"),
    ("spouse_sex", "Sexe du conjoint, Sexe conjoint, Sexe du réversataire, Sexe réversataire, Sexe rvs"),
    (
        "payments_per_year",
        "Fractionnement, Fractionnement de la rente, Périodicité de la rente, Fréquence de la rente, Freq rente, Nombre d'arrérages par an, Payment frequency",
    ),
    ("paid_in_advance", "Terme à échoir, Payable d'avance, Paiement d'avance, Terme de paiement"),
    (
        "annuity_loading",
        "Frais d'arrérages, Frais sur arrérages, Taux de frais d'arrérages, Chargement sur arrérages, Chargement sur rente, Ch arr",
    ),
    ("lump_sum_share", "Sortie en capital, Taux de sortie en capital, Part en capital, Part de sortie en capital"),
    ("commission_on_premium", "Taux de commission sur primes, Taux de commission sur versements"),
    ("commission_on_reserve", "Taux de commission sur encours"),
];

const ASSET_IDENTIFIERS: &str = "ISIN, Code ISIN, ISIN code, 14_Identification_code_of_the_instrument, \
    14_Identification_code_of_the_financial_instrument, Asset ID code, Asset ID, Code valeur, Code titre, Identifiant, ID";

/// For bonds and holdings. The template's amounts are those in the portfolio's currency.
pub const ASSETS: UsualNames = &[
    ("bond_id", ASSET_IDENTIFIERS),
    ("holding_id", ASSET_IDENTIFIERS),
    (
        "nominal",
        "Nominal total, Montant nominal, Valeur nominale, Nominal détenu, Nominal amount, Par amount, Face value, \
         19_Nominal_amount",
    ),
    ("coupon_rate", "Taux de coupon, Taux du coupon, Taux facial, Taux nominal, 33_Coupon_rate"),
    ("coupon_type", "Type de coupon, Type de taux, Nature du taux, Nature du coupon"),
    (
        "coupons_per_year",
        "Fréquence des coupons, Fréquence du coupon, Fréquence coupon, Périodicité du coupon, Nombre de coupons par an, Coupon frequency, 38_Coupon_payment_frequency",
    ),
    ("index_ratio", "Coefficient d'indexation, Coefficient indexation, Ratio d'indexation, Ratio d'inflation"),
    ("accrued_interest", "Coupon couru, Coupons courus, Intérêts courus, Intérêts courus non échus, ICNE"),
    (
        "dirty_market_value",
        "Valeur de marché coupon couru inclus, Valeur de marché coupon inclus, Valeur de marché plein coupon, Dirty value",
    ),
    ("maturity", "Maturité résiduelle, Durée résiduelle, Durée restante, Residual maturity, Years to maturity"),
    ("maturity_date", "Date d'échéance, Date de maturité, Date de remboursement, Redemption date, 39_Maturity_date"),
    (
        "book_value",
        "Valeur comptable, Valeur comptable nette, Valeur au bilan, Net book value, Carrying amount, Amortised cost",
    ),
    (
        "market_value",
        "Valeur boursière, Valeur de réalisation, Valeur vénale, Juste valeur, Fair value, \
         24_Market_valuation_in_portfolio_currency_(B)",
    ),
    (
        "rating",
        "Notation de crédit, Échelon de qualité de crédit, Credit rating, Credit quality step, CQS, 59_Credit_quality_step",
    ),
    ("issuer", "Type d'émetteur, Type émetteur, Catégorie d'émetteur, Issuer type"),
    (
        "quantity",
        "Nombre de titres, Nb titres, Nb unit, Nombre de parts, Nb parts, Qté, Number of units, Number of shares, 18_Quantity",
    ),
    ("class", "Classe d'actif, Classe d'actifs, Classe actif, Type d'actif, Asset class"),
    ("income_yield", "Taux de dividende, Taux de distribution, Rendement locatif, Dividend yield, Rental yield"),
    ("impairment", "Provision pour dépréciation durable"),
    ("issuer_group", "Groupe émetteur, Groupe de l'émetteur, Issuer group name, 49_Name_of_the_group_of_the_issuer"),
];

pub const COUNTERPARTIES: UsualNames = &[
    ("name", "Nom de la contrepartie, Counterparty name"),
    ("type", "Type d'exposition, Type de contrepartie, Exposure type, Counterparty type"),
    ("rating", "Notation de crédit, Échelon de qualité de crédit, Credit rating, Credit quality step, CQS"),
    ("exposure", "Perte en cas de défaut"),
    ("overdue", "En retard, Échu depuis plus de 3 mois, Past due"),
    ("default_probability", "Probabilité de défaut, Probability of default, PD"),
];

pub const LAPSES: UsualNames = &[
    ("table", "Table de rachat, Table de rachats, Table rachat, Loi de rachat, Nom de la table, Table name"),
    ("seniority", "Ancienneté du contrat, Ancienneté contrat, Years in force"),
    ("age", "Âge atteint, Âge de l'assuré, Attained age"),
    (
        "total_rate",
        "Taux de rachat total, Rachat total, Rachats totaux, Tx rachat total, Taux de rachat, Tx rachat, Lapse rate, \
         Surrender rate",
    ),
    (
        "partial_rate",
        "Taux de rachat partiel, Rachat partiel, Rachats partiels, Tx rachat partiel, Partial surrender rate, \
         Partial withdrawal rate",
    ),
];

pub const MORTALITY: UsualNames = &[
    ("age", "Âge atteint, Attained age"),
    ("qx", "Taux de mortalité, Quotient de mortalité, Probabilité de décès, Mortality rate, Death rate"),
    ("birth_year", "Année de naissance, Year of birth"),
];

pub const CURVE: UsualNames = &[
    ("maturity", "Échéance, Terme, Term"),
    ("rate", "Taux zéro-coupon, Taux spot, Taux sans risque, Zero-coupon rate, Risk-free rate"),
    ("price", "Prix zéro-coupon, Prix ZC, Facteur d'actualisation, Zero-coupon price"),
];

pub const SWAPTIONS: UsualNames = &[
    ("expiry", "Expiration, Maturité de l'option, Option expiry, Option maturity"),
    ("tenor", "Durée du swap, Swap tenor, Swap term"),
    ("normal_volatility", "Volatilité normale, Bachelier volatility"),
    ("lognormal_volatility", "Volatilité lognormale, Volatilité de Black, Black volatility"),
];

pub const SCENARIOS: UsualNames = &[
    ("scenario", "Numéro de scénario, Num scénario, Trajectoire, Trial"),
    ("variable", "Class, Classe"),
    ("term", "Maturité, Maturity, Terme"),
];
