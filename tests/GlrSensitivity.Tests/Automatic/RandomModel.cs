using GlrSensitivity.Modeling;
using MathNet.Numerics.LinearAlgebra;

namespace GlrSensitivity.Tests.Automatic;

/// <summary>
/// A small model with parameters a and b, drawn from every operation and distribution. Its text is for the failure message.
/// </summary>
internal sealed class RandomModel(int seed, bool withWords = false) : IStochasticModel
{
    private Random random;
    private ModelBuilder builder;
    private List<(Real Value, string Text)> known;
    private (Real Value, string Text)[] parameters;
    private List<string> lines = [];

    public Real Simulate(ModelBuilder m)
    {
        (random, builder, known, lines) = (new Random(seed), m, [], []);
        RandomWords words = withWords ? new(random, seed) : null;
        parameters = [(m.Parameter("a", 0.83), "a"), (m.Parameter("b", 1.37), "b")];
        for (int inputs = random.Next(1, 5); known.Count < inputs;)
        {
            string name = $"x{known.Count}";
            Record(words?.WantsInput == true ? words.Input(m, name, Number(), Number()) : Input(name));
        }

        for (int steps = random.Next(2, 7); steps > 0; steps--)
        {
            Record(words?.WantsOperation == true ? words.Operation(known[^1], Operand(), Number()) : Operation());
        }

        return known[^1].Value;
    }

    public override string ToString() => $"seed {seed}: {string.Join("; ", lines)}";

    private void Record((Real Value, string Text) term)
    {
        lines.Add($"v{known.Count} = {term.Text}");
        known.Add((term.Value, $"v{known.Count}"));
    }

    private (Real Value, string Text) Number()
    {
        int choice = random.Next(3);
        if (choice < 2)
        {
            return parameters[choice];
        }

        double constant = Math.Round(0.5 + random.NextDouble(), 3);
        return (constant, $"{constant}");
    }

    private (Real Value, string Text) Operand() => random.Next(5) == 0 ? Number() : known[random.Next(known.Count)];

    private (Real Value, string Text) Input(string name)
    {
        (Real p, string first) = Number();
        (Real q, string second) = Number();
        int kind = random.Next(15);
        if (kind is not (4 or 5 or 8 or 10) && known.Count > 0 && random.Next(6) == 0)
        {
            (p, first) = (p * (0.5 + Real.NormalCdf(known[^1].Value)), $"{first}*(0.5+Phi({known[^1].Text}))");
        }

        Matrix<double> correlation = Matrix<double>.Build.DenseOfArray(new[,] { { 1, 0.5 }, { 0.5, 1 } });
        return kind switch
        {
            0 => (builder.Uniform(name, p - 1, p + q), $"Uniform({first}-1, {first}+{second})"),
            1 => (builder.Normal(name, p, q), $"Normal({first}, {second})"),
            2 => (builder.LogNormal(name, p - 1, q / 3), $"LogNormal({first}-1, {second}/3)"),
            3 => (builder.Exponential(name, p), $"Exponential({first})"),
            4 => (builder.Gamma(name, p, q), $"Gamma({first}, {second})"),
            5 => (builder.Beta(name, p, 2 * q), $"Beta({first}, 2*{second})"),
            6 => (builder.Weibull(name, p + 0.5, q), $"Weibull({first}+0.5, {second})"),
            7 => (builder.Pareto(name, p, 6 * q), $"Pareto({first}, 6*{second})"),
            8 => (builder.StudentT(name, 0, p, 8 * q), $"Student(0, {first}, 8*{second})"),
            9 => (builder.Triangular(name, 0, p, p + q), $"Triangular(0, {first}, {first}+{second})"),
            10 => (builder.Pert(name, 0, p, p + q), $"Pert(0, {first}, {first}+{second})"),
            11 => (builder.Bernoulli(name, p / 3), $"Bernoulli({first}/3)"),
            12 => (builder.Poisson(name, 2 * p), $"Poisson(2*{first})"),
            13 => (
                Real.Sum(builder.GaussianCopula(name, correlation, Distribution.Exponential(p), Distribution.Uniform(0, q))),
                $"Sum(Copula(Exponential({first}), Uniform(0, {second})))"),
            _ => (Real.Max(builder.MultivariateNormal(name, correlation)) * p, $"Max(MultivariateNormal)*{first}"),
        };
    }

    private (Real Value, string Text) Operation()
    {
        (Real x, string a) = known[^1];
        (Real y, string b) = Operand();
        (Real z, string c) = Operand();
        (Real n, string number) = Number();
        return random.Next(20) switch
        {
            0 or 1 => (x + y, $"{a}+{b}"),
            2 => (x - y, $"{a}-{b}"),
            3 or 4 => (x * y, $"{a}*{b}"),
            5 => (x / (1 + (y * y)), $"{a}/(1+{b}^2)"),
            6 => (Real.Exp(Real.Min(x, 3) / 2), $"Exp(Min({a},3)/2)"),
            7 => (Real.Log(n + Real.Abs(x)), $"Log({number}+Abs({a}))"),
            8 => (Real.Sqrt((x * x) + n), $"Sqrt({a}^2+{number})"),
            9 => (Real.Pow(Real.Abs(x) + 0.1, n), $"Pow(Abs({a})+0.1,{number})"),
            10 => (Real.Abs(x - y), $"Abs({a}-{b})"),
            11 => (Real.NormalCdf(x - n) + y, $"Phi({a}-{number})+{b}"),
            12 => (Real.Max(x, y), $"Max({a},{b})"),
            13 => (Real.Min(x, y), $"Min({a},{b})"),
            14 => (Real.If(y > n, x, z), $"If({b}>{number},{a},{c})"),
            15 => (x + Real.If(y < z, n, 0), $"{a}+If({b}<{c},{number},0)"),
            16 => (Real.If(x > n & y <= z, x + 1, y), $"If({a}>{number}&{b}<={c},{a}+1,{b})"),
            17 => (Real.NormalCdf(x / (y - n + 0.01)), $"Phi({a}/({b}-{number}+0.01))"),
            18 => (x + Real.If((y - n) * (z - 0.9) > 0, 1, 0), $"{a}+If(({b}-{number})*({c}-0.9)>0,1,0)"),
            _ => (Real.If(x < n | y > 1.1, z, -x), $"If({a}<{number}|{b}>1.1,{c},-{a})"),
        };
    }
}
