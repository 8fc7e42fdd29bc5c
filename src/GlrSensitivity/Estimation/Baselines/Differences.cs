using GlrSensitivity.Execution;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Estimation;

/// <summary>Finite differences with common random numbers, of a traced model or of a <see cref="Simulator"/>.</summary>
internal sealed class Differences
{
    private const double DefaultRelativeStep = 0.02;
    private const int BytesPerSample = 32;

    /// <summary>The CDF, the density and its slope.</summary>
    private const int StatisticsPerPoint = 3;

    private readonly Problem problem;
    private readonly double? step;

    public Differences(Problem problem)
    {
        problem.RequireLocal(nameof(FiniteDifferenceMethod));
        Limits.RequireSamples(nameof(FiniteDifferenceMethod), problem.Main.Count, BytesPerSample);
        this.problem = problem;
        step = (problem.Options.Method as FiniteDifferenceMethod)?.Step;
        if (step is null && problem.Options.Method is not AutomaticMethod)
        {
            throw new ModelException(
                $"{problem.Options.Method.GetType().Name} needs a traced model, and a Simulator is a black box. "
                + "Use FiniteDifferenceMethod, or leave Method out.");
        }

        if (problem.Source is not Simulator)
        {
            Preflight.Run(problem);
        }

        problem.Findings.Used("every result", step is { } size
            ? $"forward differences of step {Text.Number(size)} with common random numbers"
            : "central differences over 2% of each parameter (0.02 where it is zero) with common random numbers");
        problem.Findings.Warn(Finding.DifferenceBias);
    }

    public Outcome[] Risks(RiskMeasure[] measures)
    {
        LinearizedEstimate[][] columns = Differentiate(
            outputs => KeptSamples.Sectioned(problem, batch => KeptSamples.Measures(outputs.AsSpan(batch), measures)));
        return [.. measures.Select((_, row) => new Outcome(Array.ConvertAll(columns, column => column[row])))];
    }

    public Outcome[][] Curves(double[] points)
    {
        // The unshifted outputs come first, and set the width for the shifted ones too.
        double? width = step;
        LinearizedEstimate[][] columns = Differentiate(outputs =>
        {
            width ??= Bandwidth(outputs);
            return KeptSamples.Sectioned(problem, batch => EmpiricalCurves(outputs[batch], points, width.Value));
        });

        Outcome Row(int row, int order)
        {
            int at = (StatisticsPerPoint * row) + order;
            return new Outcome([columns[0][at], columns[0][at + 1], .. columns.Skip(1).Select(column => column[at])]);
        }

        return [[.. points.Select((_, row) => Row(row, order: 0))], [.. points.Select((_, row) => Row(row, order: 1))]];
    }

    private static double Bandwidth(double[] outputs)
    {
        double spread = new OutputSurvey([.. outputs.Take(4096)]).Spread;
        return (spread > 0 ? spread : 1) * Math.Pow(outputs.Length, -0.2);
    }

    /// <summary>Whether the rises on the two sides differ by more than slight curvature, noise or rounding explains.</summary>
    private static bool Bends(LinearizedEstimate below, LinearizedEstimate center, LinearizedEstimate above)
    {
        LinearizedEstimate bend = above - center - (center - below);
        double rise = Math.Abs(above.Value - below.Value);
        return Math.Abs(bend.Value) > (0.2 * rise) + (6 * bend.StandardError) + (1e-9 * Math.Abs(center.Value));
    }

    /// <summary>At each point the empirical CDF, and its first and second differences. Sorts the values in place.</summary>
    private double[] EmpiricalCurves(double[] values, double[] points, double h)
    {
        Array.Sort(values);
        double Cdf(double z) => (double)Selection.CountBelow(values, Math.BitIncrement(z)) / values.Length;
        double Density(double z) => step is null ? (Cdf(z + h) - Cdf(z - h)) / (2 * h) : (Cdf(z + h) - Cdf(z)) / h;
        double DensitySlope(double z) => (Cdf(z + h) - (2 * Cdf(z)) + Cdf(z - h)) / (h * h);
        return [.. points.SelectMany(z => new[] { Cdf(z), Density(z), DensitySlope(z) })];
    }

    /// <summary>The statistics of the outputs, then their difference quotients in each parameter.</summary>
    private LinearizedEstimate[][] Differentiate(Func<double[], LinearizedEstimate[]> statistics)
    {
        LinearizedEstimate[] center = statistics(Outputs(null));
        TracedModel model = problem.Model;
        return [center, .. model.ParameterNames.Select((name, k) => Quotients(statistics, center, name, model.Theta[k].Value))];
    }

    private LinearizedEstimate[] Quotients(Func<double[], LinearizedEstimate[]> statistics, LinearizedEstimate[] center, string name, double value)
    {
        double up = step ?? (DefaultRelativeStep * (value == 0 ? 1 : Math.Abs(value)));
        double down = step is null ? -up : 0;
        double width = value + up - (value + down);
        if (width == 0)
        {
            throw new EstimationException(
                $"A step of {Text.Number(up)} does not change {Text.Name(name)}, which is {Text.Number(value)}. "
                + "Use a larger step.");
        }

        LinearizedEstimate[] above = statistics(Outputs((name, up)));
        LinearizedEstimate[] below = down == 0 ? center : statistics(Outputs((name, down)));
        if (down != 0 && Enumerable.Range(0, center.Length).Any(i => Bends(below[i], center[i], above[i])))
        {
            problem.Findings.Warn(Finding.StepTooLarge(name, value, up));
        }

        return [.. above.Zip(below, (high, low) => (high - low) / width)];
    }

    private double[] Outputs((string Name, double Step)? shift)
    {
        Sample main = problem.Main.Sample;
        if (problem.Source is Simulator simulator)
        {
            return simulator.Run(main, shift);
        }

        TracedModel model = shift is null ? problem.Model : TracedModel.Trace(problem.Source, shift);
        if (!model.ParameterNames.SequenceEqual(problem.Model.ParameterNames))
        {
            throw new ModelException(
                "Simulate declared other parameters on its second call than on its first. "
                + "It must record the same model every time.");
        }

        using var sample = new Sample(main.Engine, main.Points, main.Layout, model.Cutoff);
        return KeptSamples.Collect(model, sample, [model.Y])[0];
    }
}
