using GlrSensitivity.Execution;
using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Estimation;

/// <summary>Finds the sample behind a failure.</summary>
internal static class Diagnosis
{
    /// <summary>The error for a sum that was not finite, at threshold <paramref name="y"/> if it had one.</summary>
    public static Exception NotFinite(TracedModel model, Sample sample, double? y = null, Reweighting? reweighting = null)
    {
        using var plain = new Sample(sample.Engine.Local, sample.Points, sample.Layout, model.Cutoff);
        if (BrokenRequirement(model, plain) is { } broken)
        {
            return broken;
        }

        List<Node> cone = [.. Cone.Of(model.Y).Union(model.Inputs.Select(input => input.Value))];
        using Sample same = sample.With(sample.Layout, sample.Engine.Local);
        Node[] output = reweighting?.MoveOutputs([model.Y], 0) ?? [model.Y];
        if (same.FindFailure(output, 0, value => !double.IsFinite(value), reweighting?.Move(cone) ?? [.. cone]) is not { } found)
        {
            string place = y is null ? "" : $" at {Text.Number(y.Value)}";
            return new EstimationException(
                $"The output is finite, but the method's terms{place} are not. A derivative may be infinite there, as that of "
                + "Sqrt is at 0, or the sums may overflow. Rescale the output, or try another method.");
        }

        return new EstimationException(new FailureText(model, cone.Zip(found).ToDictionary()).NotFinite());
    }

    /// <summary>
    /// The error for the first sample at which a random argument breaks its distribution's rule, if there is one.
    /// </summary>
    public static ModelException? BrokenRequirement(TracedModel model, Sample sample)
    {
        IReadOnlyList<Requirement> rules = model.Requirements;
        if (rules.Count == 0)
        {
            return null;
        }

        IEnumerable<Node> inputs = model.Inputs.Select(input => input.Value);
        Node[] shown = [.. rules.SelectMany(rule => new[] { rule.Holds, rule.Value }).Union(inputs)];
        if (sample.FindFailure([.. rules.Select(rule => rule.Holds)], 0, holds => holds == 0, shown) is not { } found)
        {
            return null;
        }

        Dictionary<Node, double> values = shown.Zip(found).ToDictionary();
        Requirement broken = rules.First(rule => values[rule.Holds] == 0);
        return broken.Broken(values[broken.Value], new FailureText(model, values).Where(broken.Holds));
    }
}
