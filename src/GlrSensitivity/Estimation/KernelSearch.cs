using GlrSensitivity.Methods;

namespace GlrSensitivity.Estimation;

/// <summary>The automatic kernel estimate: the bandwidth is narrowed until the answer stops changing.</summary>
internal static class KernelSearch
{
    private const int MostSteps = 6;
    private const double Narrowing = 3;

    /// <summary>Rows whose bandwidths are alike share one. The recipe returned is that of the widest group.</summary>
    public static (KernelRecipe Recipe, Outcome[] Outcomes) Run(Study study, Question question)
    {
        double[] widths = Array.ConvertAll(question.Levels(), level => KernelRecipe.Local(study.Derivation, [level], 1).Bandwidth);
        double narrowest = widths.Min();
        var outcomes = new Outcome[question.Rows];
        KernelRecipe? widest = null;
        foreach (IGrouping<double, int> group in question.AllRows.GroupBy(row => Math.Floor(Math.Log(widths[row] / narrowest, Narrowing))).OrderBy(group => group.Key))
        {
            (widest, Outcome[] found) = Narrow(study, question.Only([.. group]));
            foreach ((int row, Outcome outcome) in group.Zip(found))
            {
                outcomes[row] = outcome;
            }
        }

        return (widest!, outcomes);
    }

    /// <summary>The first estimate that agrees with the next narrower one; what is left of their difference joins its error.</summary>
    private static (KernelRecipe Recipe, Outcome[] Outcomes) Narrow(Study study, Question question)
    {
        double[] levels = question.Levels();
        KernelRecipe recipe = KernelRecipe.Local(study.Derivation, levels, 1);
        Outcome[] outcomes = study.Run(question, recipe);
        for (int step = 1; step <= MostSteps && question.Target == Target.Cdf; step++)
        {
            KernelRecipe narrower = KernelRecipe.Local(study.Derivation, levels, Math.Pow(Narrowing, -step));
            Outcome[] next = study.Run(question, narrower);
            (Noisy Wide, Noisy Narrow)[] pairs = [.. outcomes.Zip(next).SelectMany(rows => rows.First.Entries.Zip(rows.Second.Entries))];

            // The more entries there are, the further one of them strays by chance.
            double reach = 2.5 + (0.6 * Math.Log(pairs.Length));
            if (!pairs.Any(pair => pair.Narrow.StandardError > 0 && Math.Abs(pair.Wide.Value - pair.Narrow.Value) > reach * pair.Narrow.StandardError))
            {
                return (recipe, [.. outcomes.Zip(next, (wide, narrow) => wide with { Entries = [.. wide.Entries.Zip(narrow.Entries, (a, b) => a.Within((a.Value - b.Value) / 2))] })]);
            }

            (recipe, outcomes) = (narrower, next);
        }

        return question.Target != Target.Cdf ? (recipe, outcomes)
            : throw new EstimationException($"Only a kernel can estimate {question.Purpose} on this model, and its answer keeps changing as the bandwidth narrows: the density may be unbounded there. Use another level or point, or FiniteDifferenceMethod.");
    }
}
