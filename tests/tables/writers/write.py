"""Run in ../samples, as the other writers are. They wrote the files there that bear their names."""

import numpy as np
import pandas as pd

problems = pd.DataFrame(
    {
        "num": [np.array([1.5, 10]), None],
        "den": [[np.float64(c) for c in (0.01, 0.15, 2.5, 10)], None],
        "roots": [None, np.array([-1.5 + 2j, -1.5 - 2j, -3])],
        "initial": [None, np.array([1, 0, 1e-101])],
        "until": [np.nan, 5],
    },
    index=["a", "b"],
)
problems.to_csv("problems-pandas.csv")
problems.to_excel("problems-pandas.xlsx")
pd.read_csv("problems-pandas.csv").to_csv("problems-pandas-again.csv", index=False, na_rep="NaN")
problems.map(repr).rename_axis("id").to_csv("problems-repr.tsv", sep="\t")

poles = np.array([-1, -0.5 + 1.9364916731037085j, -0.5 - 1.9364916731037085j])
residues = 1 / np.polyval([3, 4, 5], poles)
fractions = {"r": [residues], "p": [poles], "k": [np.array([])], "error": [False]}
pd.DataFrame(fractions, index=["third"]).to_csv("residue-pandas.csv")

metrics = {"Overshoot": [16.303353482158, 0], "PeakTime": [3.6275987285, np.nan], "error": [0, 0]}
steps = pd.DataFrame(metrics, index=["second", "first"])
steps.to_csv("step-pandas.csv")
steps.to_json("step-pandas.json")
steps.to_json("step-pandas-index.json", orient="index")
(steps["Overshoot"] / 100).map("{:.8%}".format).to_frame().join(steps["PeakTime"]).to_csv(
    "step-pandas-percent.csv"
)
