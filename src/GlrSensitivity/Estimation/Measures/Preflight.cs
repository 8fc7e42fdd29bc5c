using GlrSensitivity.Execution;
using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Estimation;

/// <summary>Checks of the model itself, which smoothing or a derivative would otherwise pass over in silence.</summary>
internal static class Preflight
{
    public static void Run(Problem problem)
    {
        TracedModel model = problem.Model;

        // The witness evaluates the output itself.
        bool mayFail = !problem.IsAutomatic && Cone.Of(model.Y).Exists(node => node.MayBeUndefined);
        if (model.Requirements.Count > 0 || mayFail)
        {
            Node violations = Sum(model.Graph, model.Requirements.Select(rule => Indicator(!rule.Holds)));
            Sample sample = problem.Main.Sample;
            if (problem.Main.Run(new Means.Query(mayFail ? [model.Y, violations] : [violations]), sample, [0])[0, violations].Value > 0)
            {
                throw Diagnosis.BrokenRequirement(model, sample)!;
            }
        }

        problem.Findings.Warn(model.Degenerate.Count == 0 ? null : Finding.NoSpread(model.Degenerate));
    }
}
