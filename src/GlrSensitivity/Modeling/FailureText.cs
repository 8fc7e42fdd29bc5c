using GlrSensitivity.Graphs;

namespace GlrSensitivity.Modeling;

/// <summary>Puts a failed sample into words, given the value there of every input and of every node of the output.</summary>
internal sealed class FailureText(TracedModel model, Dictionary<Node, double> values)
{
    /// <summary>The first operation whose result is not finite, the inputs behind it, and a remedy.</summary>
    public string NotFinite()
    {
        Node culprit = model.Y;
        while (Cause(culprit) is { } earlier)
        {
            culprit = earlier;
        }

        string result = Text.Number(values[culprit]);
        if (culprit.IsConstant)
        {
            return $"A constant in the model is {result}. Look for a missing value in the data, or for arithmetic "
                + "on plain numbers that fails, such as a division by zero or the logarithm of a negative number.";
        }

        string operation = culprit.Rules.Print(culprit, [.. culprit.Arguments.Take(8).Select(part => Text.Number(values[part]))]);
        RandomInput? drawn = Cone.Coordinates(culprit).Select(model.InputOf).LastOrDefault();
        return drawn is not null && Cone.Of(drawn.Value, node => node.Id >= culprit.Id).Contains(culprit)
            ? $"Input {Text.Name(drawn.Name)} cannot be drawn: {operation} in its quantile function is {result}{Where(culprit)}. "
                + "Check the units and the order of its arguments, or bound it with Distribution.Truncated."
            : $"{operation} in the model is {result}{Where(culprit)}. {culprit.Rules.Domain.Remedy}";
    }

    /// <summary>The inputs and parameters that a node depends on, with their values.</summary>
    public string Where(Node node)
    {
        IEnumerable<RandomInput> inputs = Cone.Coordinates(node).Select(model.InputOf).OfType<RandomInput>();
        IEnumerable<Node> parameters = Cone.Of(node).Where(part => part.Op == Op.Parameter);
        string[] parts =
        [
            .. inputs.Select(input => $"{Text.Name(input.Name)} = {Text.Number(values[input.Value])}"),
            .. parameters.Select(parameter => $"{Text.Name(model.NameOf(parameter))} = {Text.Number(parameter.Value)}"),
        ];
        return parts.Length == 0 ? "" : $" when {Text.List(parts)}";
    }

    /// <summary>The argument to blame. An infinite constant is the last suspect, as it may be an open bound.</summary>
    private Node? Cause(Node node) => node.Op == Op.Select && !double.IsNaN(values[node.A])
        ? values[node.A] != 0 ? node.B : node.C
        : node.Arguments.Where(argument => !double.IsFinite(values[argument]))
            .OrderBy(argument => double.IsNaN(values[argument]) ? 0 : argument.IsConstant ? 2 : 1)
            .FirstOrDefault();
}
