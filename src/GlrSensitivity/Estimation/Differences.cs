using GlrSensitivity.Execution;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Estimation;

/// <summary>Finite differences with common random numbers, of a traced model or of a <see cref="Simulator"/>.</summary>
internal sealed class Differences
{
    private const double DefaultRelativeStep = 0.02;

    private readonly Study study;
    private readonly double? step;

    public Differences(Study study)
    {
        study.RequireLocal(nameof(FiniteDifferenceMethod));
        Limits.RequireSamples(nameof(FiniteDifferenceMethod), study.Main.Count, 32);
        (this.study, step) = (study, (study.Options.Method as FiniteDifferenceMethod)?.Step);
        if (step is null && study.Options.Method is not AutomaticMethod)
        {
            throw new ModelException($"{study.Options.Method.GetType().Name} needs a traced model, and a Simulator is a black box. Use FiniteDifferenceMethod, or leave Method out.");
        }

        if (study.Source is not Simulator)
        {
            Preflight.Run(study);
        }

        study.Findings.Used("every result", step is { } size
            ? $"forward differences of step {Text.Number(size)} with common random numbers"
            : "central differences over 2% of each parameter (0.02 where it is zero) with common random numbers");
        study.Findings.Warn("Finite differences are biased by the curvature over the step, and the error bars leave that bias out.");
    }

    public Outcome[] Risks(RiskMeasure[] measures)
    {
        Noisy[][] columns = Differentiate(outputs => KeptSamples.Sectioned(study, batch => KeptSamples.Measures(outputs.AsSpan(batch), measures)));
        return [.. measures.Select((_, row) => new Outcome(Array.ConvertAll(columns, column => column[row])))];
    }

    public (Outcome[] First, Outcome[] Second) Curves(double[] points)
    {
        double? width = step;
        Noisy[][] columns = Differentiate(outputs =>
        {
            double h = width ??= (new Scout([.. outputs.Take(4096)]).Spread is > 0 and var spread ? spread : 1) * Math.Pow(outputs.Length, -0.2);
            return KeptSamples.Sectioned(study, batch =>
            {
                double[] sorted = outputs[batch];
                Array.Sort(sorted);
                double Cdf(double z) => (double)Selection.CountBelow(sorted, Math.BitIncrement(z)) / sorted.Length;
                return [.. points.SelectMany(z => new[] { Cdf(z), step is null ? (Cdf(z + h) - Cdf(z - h)) / (2 * h) : (Cdf(z + h) - Cdf(z)) / h, (Cdf(z + h) - (2 * Cdf(z)) + Cdf(z - h)) / (h * h) })];
            });
        });
        Outcome[] Order(int order) => [.. points.Select((_, row) => (3 * row) + order).Select(at => new Outcome([columns[0][at], columns[0][at + 1], .. columns.Skip(1).Select(column => column[at])]))];
        return (Order(0), Order(1));
    }

    /// <summary>The statistics of the outputs, then their difference quotients in each parameter.</summary>
    private Noisy[][] Differentiate(Func<double[], Noisy[]> statistics)
    {
        Noisy[] center = statistics(Outputs(null));
        return [center, .. study.Model.ParameterNames.Select((name, k) =>
        {
            double value = study.Model.Theta[k].Value, up = step ?? (DefaultRelativeStep * (value == 0 ? 1 : Math.Abs(value))), down = step is null ? -up : 0;
            double width = value + up - (value + down);
            if (width == 0)
            {
                throw new EstimationException($"A step of {Text.Number(up)} does not change {Text.Name(name)}, which is {Text.Number(value)}. Use a larger step.");
            }

            Noisy[] above = statistics(Outputs((name, up))), below = down == 0 ? center : statistics(Outputs((name, down)));
            bool Bends(int i) => above[i] - center[i] - (center[i] - below[i]) is var bend
                && Math.Abs(bend.Value) > (0.2 * Math.Abs(above[i].Value - below[i].Value)) + (6 * bend.StandardError) + (1e-9 * Math.Abs(center[i].Value));
            study.Findings.Warn(down == 0 || !Enumerable.Range(0, center.Length).Any(Bends) ? null
                : $"The result changes at quite different rates above and below {Text.Name(name)} = {Text.Number(value)}, so a step of {Text.Number(up)} may be too large. Give FiniteDifferenceMethod a smaller one.");
            return above.Zip(below, (high, low) => (high - low) / width).ToArray();
        })];
    }

    private double[] Outputs((string Name, double Step)? shift)
    {
        Sample main = study.Main.Sample;
        if (study.Source is Simulator simulator)
        {
            return simulator.Run(main, shift);
        }

        TracedModel model = shift is null ? study.Model : TracedModel.Trace(study.Source, shift);
        using var sample = new Sample(main.Engine, main.Points, main.Layout, model.Cutoff);
        return model.ParameterNames.SequenceEqual(study.Model.ParameterNames)
            ? KeptSamples.Collect(model, sample, [model.Y])[0]
            : throw new ModelException("Simulate declared other parameters on its second call than on its first. It must record the same model every time.");
    }
}
