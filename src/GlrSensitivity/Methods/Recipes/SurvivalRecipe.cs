using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary>
/// One-step survival (Glasserman and Staum 2001): each step's input is drawn given that the path goes on, and the chance that
/// it stops there is integrated out. E φ = Σₜ Lₜ · E[φ; stop at t | past] + L · φ(survivor), where Lₜ is the product of the
/// earlier chances of going on. No jump is left, so one pass and its reverse sweep give the gradient.
/// </summary>
internal sealed class SurvivalRecipe(Derivation derivation, Stopping stopping) : PathwiseRecipe(derivation, JumpRule.All)
{
    public override string Name => $"conditional Monte Carlo, integrating out the stop at each of {stopping.Steps.Length} steps";

    public override bool SolvesQuantile => true;

    public override bool PacksDimensions => true;

    /// <summary>The survivors' inputs have another law, so shifts that were made for the plain ones do not suit them.</summary>
    public override SamplingMeasure Remaining(SamplingMeasure measure)
    {
        HashSet<int> redrawn = [.. stopping.Steps.Select(step => step.Input.Index)];
        return measure.Only(input => !redrawn.Contains(input));
    }

    protected override Formulas Derive(Target target)
    {
        if (target == Target.Density)
        {
            return SecondOrder();
        }

        (Graph graph, Node y) = (Derivation.Graph, Derivation.Model.Cutoff);
        var past = new Survivor();
        (Node weight, Node total) = (graph.One, graph.Zero);
        foreach (Stopping.Step step in stopping.Steps)
        {
            var integrator = new Integrator(Derivation, [step.Input]) { TailIndex = 0 };
            Node goesOn = past.Of(step.GoesOn);
            total += Times(weight, ConditionalRecipe.Smooth(integrator, past.Of(step.Stopped), y, target, !goesOn));
            if (step == stopping.Steps[^1] && step.Input.Id == Derivation.Model.Y.NewestSource)
            {
                Node last = past.Of(Derivation.Model.Y.Replace(step.Condition, step.GoesOnIfTrue ? graph.One : graph.Zero));
                return Differentiation.Of(Derivation, total + Times(weight, ConditionalRecipe.Smooth(integrator, last, y, target, goesOn)), Rule);
            }

            (Node chance, Dictionary<Node, Node> inside) = integrator.Given(goesOn);
            weight = Times(weight, chance);
            past.Add(step, inside);
        }

        Node output = past.Of(Derivation.Model.Y), newest = Cone.Coordinates(Derivation.Model.Y)[^1];
        Node end = ConditionalRecipe.Smooth(new Integrator(Derivation, [newest]) { TailIndex = 0 }, output, y, target, graph.One);
        return Differentiation.Of(Derivation, total + Times(weight, end), Rule);
    }

    /// <summary>The model's nodes on a path that has gone on at every step so far.</summary>
    private sealed class Survivor
    {
        private readonly Dictionary<Node, Node> copies = [];

        public Node Of(Node node)
        {
            List<Node> fresh = Copy([node]);
            Node copy = copies.GetValueOrDefault(node, node);
            fresh.ForEach(part => copies.Remove(part));
            return copy;
        }

        public void Add(Stopping.Step step, Dictionary<Node, Node> inside)
        {
            foreach ((Node node, Node redrawn) in inside)
            {
                copies[node] = redrawn;
            }

            _ = Copy(step.Condition.Arguments);
            copies[step.Condition] = step.GoesOnIfTrue ? step.Input.Graph.One : step.Input.Graph.Zero;
        }

        private List<Node> Copy(Node[] roots)
        {
            List<Node> fresh = Cone.Of(roots, node => node.Has(Traits.Random) && node.Arguments.Length > 0 && !copies.ContainsKey(node));
            fresh.ForEach(node => copies[node] = Rewriting.Rebuild(node, copies));
            return fresh;
        }
    }
}
