using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Estimation;

/// <summary>Turns a grid into questions, and their outcomes into a report.</summary>
internal static class DistributionRows
{
    public static DistributionReport Report(Problem problem, double[] points, bool secondOrder)
    {
        // Between separate values the density is zero, and so are its derivatives.
        Node output = problem.Model.Y;
        bool separate = !problem.UsesDifferences && output.Has(Traits.Random) && !output.Has(Traits.Varies);
        Question[] questions = [new(Question.Family.Cdf, points), new(Question.Family.Density, points)];
        questions = secondOrder && !separate ? questions : questions[..1];
        Outcome[][] orders = problem.UsesDifferences
            ? [.. questions.Zip(new Differences(problem).Curves(points), (question, rows) => Caveats.Add(problem, question, problem.Main, rows))]
            : Answers.Of(problem, questions);

        Findings findings = problem.Findings;
        findings.Warn(orders.SelectMany(order => points.Zip(order, (z, outcome) => ($"z = {Text.Number(z)}", outcome))));
        findings.Warn(separate ? Finding.SeparateValues : null);
        var zeros = new Outcome(new LinearizedEstimate[2 + problem.Model.Theta.Length]);
        DistributionRow Row(double z, int row) => new(z, orders[0][row], !secondOrder ? null : separate ? zeros : orders[1][row], findings);
        return new DistributionReport([.. points.Select(Row)], findings);
    }
}
