"""Results as text, HTML and pictures, registered by result type."""

from extremal.registry import register

register(
    "Analysis",
    text="report.transient:transient_text",
    html="report.transient:transient_html",
    plot="report.plots:plot_transient",
    formula="report.formula:transient_formula",
    value="entry_points.transient:value_at",
)
register(
    "StepResponse",
    text="report.step:step_text",
    html="report.step:step_html",
    plot="report.plots:plot_step",
)
register("StepInfo", html="report.step:metrics_html", plot="report.plots:plot_step")
register(
    "FrequencyResponse",
    text="report.frequency:frequency_text",
    html="report.frequency:frequency_html",
    plot="report.frequency_plots:plot_frequency",
)
register("PartialFractions", text="report.step:residue_text", html="report.step:residue_html")

register("Optimum", text="report.optimum:optimum_text", plot="report.landscape:plot_optimum")

register("Claim", text="report.claims:claim_text")
register("Ledger", text="report.claims:ledger_text")
register("Amplitudes", text="report.single_formulas:amplitudes_text")
register("Resultant", text="report.single_formulas:resultant_text")
register("Vandermonde", text="report.single_formulas:vandermonde_text")
register("CompensatorDesign", text="report.design:compensator_text")
register("Conditions", text="report.conditions:conditions_text")
register("Decomposition", text="report.decomposition:decomposition_text")
register("Design", text="report.design:design_text")
register("Domain", plot="report.domain_map:draw_domains")
register("Sensitivity", text="report.sensitivity:sensitivity_text")

register("Validation", assertion="report.validation:assertion_text")
