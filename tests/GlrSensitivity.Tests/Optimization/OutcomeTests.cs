using GlrSensitivity.Estimation;
using GlrSensitivity.Modeling;
using GlrSensitivity.Optimization;
using static GlrSensitivity.Tests.Estimation.Runs;
using static GlrSensitivity.Tests.Optimization.Choices;

namespace GlrSensitivity.Tests.Optimization;

/// <summary>Searches that are badly put, or have no answer.</summary>
public class OutcomeTests
{
    private static readonly IStochasticModel Pair = Normals(1, 2);

    [Theory]
    [InlineData("y", 0, 1, "*no parameter named 'y'. Its parameters are 'x0', 'x1'*")]
    [InlineData("x0", 0, 1, "'x0' is decided twice*")]
    [InlineData("x1", 2, 1, "Decision 'x1' is from 2 to 1*")]
    [InlineData("x1", double.NaN, 1, "Decision 'x1' is from NaN to 1*")]
    public void Minimize_BadDecision_NamesIt(string name, double low, double high, string message) =>
        FluentActions.Invoking(() => Quick.Minimize(Pair, RiskMeasure.Mean, [new("x0", 0, 1), new(name, low, high)]))
            .Should().Throw<ArgumentException>().WithMessage(message);

    [Theory]
    [InlineData("x0", 1, 0, 0.2, "*infeasible: no values meet constraints[0], constraints[1], the bounds of 'x1' together*")]
    [InlineData("x0", 0, 1, 2, "*infeasible: constraints[1] involves no decision*")]
    [InlineData("y", 1, 0, 1, "In constraints[1]: The model has no parameter named 'y'*")]
    [InlineData("x0", double.NaN, 0, 1, "*'x0' has the coefficient NaN*")]
    public void Minimize_BadConstraint_NamesIt(string name, double coefficient, double low, double high, string message)
    {
        LinearConstraint[] constraints = [Total(2, 1.5, 1.5), new(new Dictionary<string, double> { [name] = coefficient }, low, high)];

        FluentActions.Invoking(() => Quick.Minimize(Pair, RiskMeasure.Mean, Each(2, 0, 1), constraints))
            .Should().Throw<ArgumentException>().WithMessage(message);
    }

    [Fact]
    public void Minimize_StepIntoInvalidArguments_BacksOff()
    {
        IStochasticModel cost = Model(m => m.Parameter("rate", 3) is var rate ? m.Exponential("wait", rate) + (100 * rate) : 0);

        Quick.Minimize(cost, RiskMeasure.Mean, [new("rate", -5, 5)]).ShouldReach(1e-3, 0.1);
    }

    [Fact]
    public void Minimize_OptimumWhereTheModelIsInvalid_SaysWhichArgument()
    {
        IStochasticModel cost = Model(m => m.Normal("noise", Real.Pow(m.Parameter("x", -9) - 2, 2) / 50, m.Parameter("spread", 0.7)));

        Solution edge = Quick.Minimize(cost, RiskMeasure.Quantile(0.9), [new("spread", -1, 2), new("x", -10, 10)]);

        edge.Converged.Should().BeFalse();
        edge.Parameters["spread"].Should().BeInRange(0, 1e-3);
        edge.Parameters["x"].Should().BeApproximately(2, 0.01);
        edge.Status.Should().Match("*invalid*'noise'*standardDeviation*");
    }

    [Fact]
    public void Minimize_NoLeastValue_Stops()
    {
        IStochasticModel slope = Model(m => m.Parameter("x", 1) + m.Normal("noise", 0, 1));

        Quick.Minimize(slope, RiskMeasure.Mean, [new("x", double.NegativeInfinity, 5)]).Converged.Should().BeFalse();
    }

    [Fact]
    public void Minimize_CancelledPartWay_Stops()
    {
        using var source = new CancellationTokenSource();
        int traces = 0;
        IStochasticModel model = Model(m =>
        {
            if (++traces == 4)
            {
                source.Cancel();
            }

            return Pair.Simulate(m);
        });

        FluentActions.Invoking(() => Quick.Minimize(model, RiskMeasure.Quantile(0.9), Each(2, 0, 1), [Total(2, 1, 1)], source.Token))
            .Should().Throw<OperationCanceledException>();
        traces.Should().Be(4);
    }

    [Fact]
    public void At_NestedValues_TheLastWinAndTheOriginalIsUnchanged()
    {
        IStochasticModel sum = Model(m => m.Parameter("a", 1) + m.Parameter("b", 10) + m.Parameter("c", 100));
        double Value(IStochasticModel model) => Risks(model, Small, RiskMeasure.Mean)[0].Risk.Value;

        Value(sum.At(new Dictionary<string, double> { ["a"] = 2, ["b"] = 20 }).At("b", 30)).Should().Be(132);
        Value(sum).Should().Be(111);
        FluentActions.Invoking(() => Value(sum.At("d", 1))).Should().Throw<ModelException>().WithMessage("*no parameter named 'd'*");
        FluentActions.Invoking(() => Samples.Pathwise([1, 2, 3]).At("a", 1)).Should().Throw<ModelException>().WithMessage("*cannot be moved*");
    }
}
