using GlrSensitivity.Methods;

namespace GlrSensitivity.Estimation;

/// <summary>Runs a candidate. A kernel's bandwidth or a difference's step is narrowed in each row until its bias is lost in the noise.</summary>
internal static class Refinement
{
    private const int MostRounds = 5;
    private const int MostHalvings = 4;
    private const int EntriesPerStray = 100;
    private const double SlightBias = 0.04;

    /// <summary>The narrowest bandwidth that a question's rows start from. The others' are this times a power of two.</summary>
    public static double Width(Question question, TailSurvey survey) => question.AllRows.Min(row => question.Width(row, survey));

    /// <summary>At the first bandwidth and steps, as for a pilot.</summary>
    public static Outcome[] Unrefined(Problem problem, Candidate candidate, Question question, Trial trial, double narrowest)
    {
        var outcomes = new Outcome[question.Rows];
        foreach (IGrouping<(double Width, double Scale), int> rows in question.AllRows
            .GroupBy(row => (WidthOf(candidate, question, row, trial, narrowest), FirstScale(candidate, question, row, trial, narrowest))))
        {
            Recipe recipe = candidate.IsBiased ? problem.Recipes.AtTwoScales(candidate, rows.Key.Width, rows.Key.Scale) : problem.Recipes.Bind(candidate);
            outcomes.Put([.. rows], question.Only([.. rows]).Compute(trial, recipe));
        }

        return outcomes;
    }

    public static Outcome[] Run(Problem problem, Candidate candidate, Question question, Trial trial)
    {
        if (!candidate.IsBiased)
        {
            return question.Compute(trial, problem.Recipes.Bind(candidate), problem.Options.Errors);
        }

        double narrowest = Width(question, trial.Survey);
        var best = new Outcome?[question.Rows];
        List<(int Row, double Scale)> open = [.. question.AllRows.Select(row => (row, FirstScale(candidate, question, row, trial, narrowest)))];
        for (int round = 1; open.Count > 0; round++)
        {
            var unsettled = new List<(int, double)>();
            foreach (var group in open.GroupBy(one => (Width: WidthOf(candidate, question, one.Row, trial, narrowest), one.Scale), one => one.Row))
            {
                Outcome[] outcomes = [];
                try
                {
                    Recipe recipe = problem.Recipes.AtTwoScales(candidate, group.Key.Width, group.Key.Scale);
                    outcomes = question.Only([.. group]).Compute(trial, recipe, problem.Options.Errors);
                }
                catch (EstimationException) when (candidate.Core() is Candidate.Differences && round < MostRounds)
                {
                    // A long step may leave the model undefined at samples that the sizer did not meet.
                    unsettled.AddRange(group.Select(row => (row, group.Key.Scale / 4)));
                }

                foreach ((int row, Outcome outcome) in group.Zip(outcomes))
                {
                    best[row] = best[row] is { } wider && Blur(wider) <= 1 ? Narrowed(wider, outcome) : outcome;
                    double excess = Math.Max(Blur(outcome), Excess(best[row]!.Entries));
                    if (excess > 1 && round < MostRounds)
                    {
                        // A bias of second order falls fourfold with each halving.
                        unsettled.Add((row, Math.ScaleB(group.Key.Scale, -(int)Math.Clamp(Math.Ceiling(Math.Log(excess, 4)), 1, MostHalvings))));
                    }

                    best[row] = best[row]!.NotingIf(excess > 1 && round == MostRounds && IsRough(best[row]!), Finding.Unsettled);
                }
            }

            open = unsettled;
        }

        return Array.ConvertAll(best, outcome => outcome!);
    }

    private static double WidthOf(Candidate candidate, Question question, int row, Trial trial, double narrowest) =>
        candidate.IsBiased ? Math.ScaleB(narrowest, (int)Math.Log2(question.Width(row, trial.Survey) / narrowest)) : 1;

    /// <summary>The density often leaps at an atom, as at twice a policy's limit. Two scales that both span it would agree, so none may.</summary>
    private static double FirstScale(Candidate candidate, Question question, int row, Trial trial, double narrowest)
    {
        double[] atoms = candidate.Core() switch { Candidate.Kernel kernel => kernel.Atoms, Candidate.Differences steps => steps.Atoms, _ => [] };
        if (atoms.Length == 0 || question.Target != question.Cdf)
        {
            return 1;
        }

        double y = question.IsAtPoints ? question.At[row] : trial.OrderStatistics(question.At)[row].Value;
        double room = atoms.Where(atom => atom != y).Select(atom => Math.Abs(atom - y)).DefaultIfEmpty(double.PositiveInfinity).Min();
        return Math.Pow(4, -Math.Clamp(Math.Ceiling(Math.Log2(WidthOf(candidate, question, row, trial, narrowest) / room)), 0, MostHalvings));
    }

    /// <summary>The worst of a row's entries. Among very many, a few that rest on single samples always stand out, and are passed over.</summary>
    private static double Excess(LinearizedEstimate[] entries) =>
        entries.Select(entry => Excess(entry, entries.Length)).OrderDescending().ElementAt(entries.Length / EntriesPerStray);

    /// <summary>How far the change from the coarser scale is past the limit, where 1 is the limit.</summary>
    private static double Excess(LinearizedEstimate entry, int entries)
    {
        // Halving pays once the bias nears the noise, and among more entries one strays further. A millionth is of no account.
        double reach = 0.75 + (0.06 * Math.Log(entries));
        double noise = (entry with { Budget = entry.Budget with { Bias = 0 } }).StandardError;
        return Math.Abs(entry.Budget.Bias) / ((reach * noise) + (1e-6 * Math.Abs(entry.Value))) is var excess && double.IsFinite(excess) ? excess : 0;
    }

    /// <summary>The same for a quantile's density. A slight bias in it cancels, but a kernel that spans a valley misleads every entry.</summary>
    public static double Blur(Outcome outcome) =>
        double.MinNumber(Excess(outcome.Density, 1), Math.Abs(outcome.Density.Budget.Bias / outcome.Density.Value) / SlightBias);

    private static bool IsRough(Outcome outcome) => outcome.Entries.Any(entry => Math.Abs(entry.Budget.Bias) > 0.01 * Math.Abs(entry.Value));

    /// <summary>
    /// Replaces the entries whose bias showed. A narrower step meets fewer of the samples that cross a jump, so if it shows no
    /// noise at all, it has missed them.
    /// </summary>
    private static Outcome Narrowed(Outcome wider, Outcome narrower) => narrower with
    {
        Entries = [.. narrower.Entries.Zip(wider.Entries, (entry, before) =>
            Excess(before, wider.Entries.Length) <= 1 ? before
            : entry.SamplingError == 0 && before.SamplingError > 0 ? entry.With(new(Unseen: before.SamplingError))
            : entry)],
    };
}
