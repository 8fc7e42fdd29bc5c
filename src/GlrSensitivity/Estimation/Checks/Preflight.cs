using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Estimation;

/// <summary>Checks of the model itself, which smoothing or a derivative would otherwise pass over in silence.</summary>
internal static class Preflight
{
    public static void Run(Study study)
    {
        TracedModel model = study.Model;
        List<Node> cone = Cone.Of(model.Y);
        if (model.Requirements.Count > 0 || cone.Exists(node => node.MayBeUndefined))
        {
            Node violations = Sum(model.Graph, model.Requirements.Select(rule => Indicator(!rule.Holds)));
            if (new Means.Query([model.Y, violations]).Run(model, study.Main.Sample, [0])[0, violations].Value > 0)
            {
                throw Diagnosis.BrokenRequirement(model, study.Main.Sample)!;
            }
        }

        if (model.Degenerate.Count > 0)
        {
            study.Findings.Warn(
                $"At these parameters {Text.Names(model.Degenerate)} {(model.Degenerate.Count == 1 ? "has" : "have")} no spread. "
                + "A derivative that would give one some is that of its mean.");
        }

        bool mayMissSteps = !study.UsesDifferences && study.Source is not Samples && study.Options.Method is not GlrMethod;
        if (mayMissSteps && HiddenStepCheck.AreHidden(study.Main))
        {
            study.Findings.Warn(
                "The output has a step so steep that few samples or none fall on it, so the gradient may miss its effect "
                + "altogether. Write the step with Real.If, or widen it.");
        }
    }
}
