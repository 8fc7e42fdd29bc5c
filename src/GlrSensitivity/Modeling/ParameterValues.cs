namespace GlrSensitivity.Modeling;

/// <summary>Evaluates a model at other parameter values than those it declares.</summary>
public static class ParameterValues
{
    /// <summary>
    /// The same model with these values for the parameters named. The others keep theirs, and the original is unchanged.
    /// A name that the model does not declare is a <see cref="ModelException"/> when the result is used.
    /// </summary>
    public static IStochasticModel At(this IStochasticModel model, IReadOnlyDictionary<string, double> values)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(values);
        var copy = new Dictionary<string, double>(values);
        return model is IUntracedModel untraced ? untraced.At(copy) : new Moved(model, copy);
    }

    /// <summary>The same model with another value for one parameter.</summary>
    public static IStochasticModel At(this IStochasticModel model, string parameter, double value)
    {
        ArgumentNullException.ThrowIfNull(parameter);
        return model.At(new Dictionary<string, double> { [parameter] = value });
    }

    internal static void RequireDeclared(IEnumerable<string> names, ICollection<string> declared)
    {
        if (names.FirstOrDefault(name => !declared.Contains(name)) is { } unknown)
        {
            throw new ModelException(Unknown(unknown, declared));
        }
    }

    internal static string Unknown(string name, IEnumerable<string> declared) =>
        $"The model has no parameter named {Text.Name(name)}. Its parameters are {Text.Names(declared)}.";

    private sealed class Moved(IStochasticModel model, Dictionary<string, double> values) : IStochasticModel
    {
        public Real Simulate(ModelBuilder m)
        {
            // The values given last are the outermost, and win.
            IReadOnlyDictionary<string, double>? outer = m.Overrides;
            m.Overrides = outer is null ? values : outer.UnionBy(values, pair => pair.Key).ToDictionary();
            try
            {
                Real output = model.Simulate(m);
                RequireDeclared(values.Keys.Where(name => m.Differentiated?.Contains(name) != false), m.Parameters.Keys);
                return output;
            }
            finally
            {
                m.Overrides = outer;
            }
        }
    }
}
