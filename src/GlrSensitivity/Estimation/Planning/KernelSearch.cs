using GlrSensitivity.Methods;

namespace GlrSensitivity.Estimation;

/// <summary>The automatic kernel estimate: the bandwidth is narrowed until the answer stops changing.</summary>
internal static class KernelSearch
{
    private const int MostSteps = 6;
    private const double Narrowing = 3;

    /// <summary>Rows whose bandwidths are alike share one. The recipe returned is the widest that was tried.</summary>
    public static (KernelRecipe Recipe, Outcome[] Outcomes) Run(Study study, Question question)
    {
        double[] levels = question.Levels();
        KernelRecipe[] alone = Array.ConvertAll(levels, level => KernelRecipe.Local(study.Derivation, [level], 1));
        if (question.Target != Target.Cdf)
        {
            return (alone[0], study.Run(question, alone[0]));
        }

        double narrowest = alone.Min(recipe => recipe.Bandwidth);
        var outcomes = new Outcome[question.Rows];
        foreach (var group in question.AllRows.GroupBy(row => Math.Floor(Math.Log(alone[row].Bandwidth / narrowest, Narrowing))))
        {
            Narrow(study, question, [.. group], outcomes);
        }

        return (alone.MaxBy(recipe => recipe.Bandwidth)!, outcomes);
    }

    /// <summary>Each row takes the first estimate that agrees with the next narrower one.</summary>
    private static void Narrow(Study study, Question question, int[] rows, Outcome[] outcomes)
    {
        double[] levels = question.Only(rows).Levels();
        Outcome[] At(int step, int[] some) =>
            study.Run(question.Only(some), KernelRecipe.Local(study.Derivation, levels, Math.Pow(Narrowing, -step)));

        (int Row, Outcome Wide)[] open = [.. rows.Zip(At(0, rows))];

        // The more entries there are, the further one of them strays by chance.
        double reach = 2.5 + (0.6 * Math.Log(open.Sum(pair => pair.Wide.Entries.Length)));
        bool Differ(LinearizedEstimate wide, LinearizedEstimate narrow) =>
            narrow.StandardError > 0 && Math.Abs(wide.Value - narrow.Value) > reach * narrow.StandardError;

        for (int step = 1; step <= MostSteps && open.Length > 0; step++)
        {
            var unsettled = new List<(int Row, Outcome Wide)>();
            foreach (((int row, Outcome wide), Outcome narrow) in open.Zip(At(step, [.. open.Select(pair => pair.Row)])))
            {
                // What is left of their difference joins the error.
                LinearizedEstimate[] entries = [.. wide.Entries.Zip(narrow.Entries, (a, b) => a.Within((a.Value - b.Value) / 2))];
                outcomes[row] = wide with { Entries = entries };
                if (wide.Entries.Zip(narrow.Entries, Differ).Contains(true))
                {
                    unsettled.Add((row, narrow));
                }
            }

            open = [.. unsettled];
        }

        const string Unsettled = "keeps changing as the bandwidth narrows: the density may be unbounded there.";
        if (open.Length > 0 && question.NeedsDensity)
        {
            throw new EstimationException(
                $"Only a kernel can estimate {question.Purpose} on this model, and its answer {Unsettled} "
                + "Use another level, or FiniteDifferenceMethod.");
        }

        foreach ((int row, _) in open)
        {
            outcomes[row] = outcomes[row].Noting($"the kernel estimate {Unsettled} Do not rely on its derivatives.");
        }
    }
}
