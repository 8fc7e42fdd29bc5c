using GlrSensitivity.Execution;
using GlrSensitivity.Modeling;
using GlrSensitivity.Sampling;

namespace GlrSensitivity.Estimation;

/// <summary>
/// A simulation that cannot be traced, differentiated by finite differences with common random numbers. Pass it to an
/// estimator in place of a model. It is called from one thread at a time.
/// </summary>
public sealed class Simulator : IStochasticModel, IUntracedModel
{
    private const int BlockLength = 256;

    private readonly Simulation simulation;
    private readonly (string Name, double Value)[] parameters;

    /// <param name="dimensions">How many uniforms one run takes.</param>
    /// <param name="parameters">The parameters' names and values.</param>
    /// <param name="simulation">One run.</param>
    public Simulator(int dimensions, IEnumerable<(string Name, double Value)> parameters, Simulation simulation)
    {
        ArgumentNullException.ThrowIfNull(parameters);
        ArgumentNullException.ThrowIfNull(simulation);
        EstimatorOptions.Require(dimensions is >= 1 and <= 1_000_000, nameof(dimensions), dimensions, "from 1 to 1,000,000");
        Dimensions = dimensions;
        this.parameters = [.. parameters];
        this.simulation = simulation;
    }

    internal int Dimensions { get; }

    Real IStochasticModel.Simulate(ModelBuilder m) =>
        throw new ModelException("A Simulator cannot be part of another model. Pass it to an estimator itself.");

    IStochasticModel IUntracedModel.At(IReadOnlyDictionary<string, double> values)
    {
        ParameterValues.RequireDeclared(values.Keys, [.. parameters.Select(parameter => parameter.Name)]);
        return new Simulator(Dimensions, parameters.Select(one => (one.Name, values.GetValueOrDefault(one.Name, one.Value))), simulation);
    }

    /// <summary>A model that has its parameters and stands for its output.</summary>
    internal TracedModel Trace() => TracedModel.Trace(StochasticModel.Define(m =>
    {
        Array.ForEach(parameters, parameter => m.Parameter(parameter.Name, parameter.Value));
        return new Real(m.Graph.NewData());
    }));

    internal double[] Run(Sample sample, (string Name, double Step)? shift)
    {
        Layout layout = sample.Layout;
        double Step(string name) => name == shift?.Name ? shift.Value.Step : 0;
        double[] theta = Array.ConvertAll(parameters, parameter => parameter.Value + Step(parameter.Name));
        int block = Math.Clamp((1 << 20) / Dimensions, 1, BlockLength);
        double[] outputs = new double[layout.Total];
        double[] points = new double[block * Dimensions];
        double[] column = new double[block];
        for (int replicate = 0; replicate < layout.Replicates; replicate++)
        {
            IPointSet set = sample.Points.CreateSet(layout.Seed, layout.FirstReplicate + replicate, Dimensions, layout.Size);
            for (int start = 0; start < layout.Size; start += block)
            {
                int count = Math.Min(block, layout.Size - start);
                FillPoints(set, start, column.AsSpan(0, count), points);
                for (int i = 0; i < count; i++)
                {
                    sample.Engine.Cancellation.ThrowIfCancellationRequested();
                    outputs[(replicate * layout.Size) + start + i] = Once(points.AsSpan(i * Dimensions, Dimensions), theta);
                }
            }

            sample.Engine.Progress?.Invoke((replicate + 1.0) / layout.Replicates);
        }

        return outputs;
    }

    /// <summary>A set gives one dimension at a time, and a simulation takes one point at a time.</summary>
    private void FillPoints(IPointSet set, int start, Span<double> column, double[] points)
    {
        for (int dimension = 0; dimension < Dimensions; dimension++)
        {
            set.Fill(dimension, start, column);
            for (int i = 0; i < column.Length; i++)
            {
                points[(i * Dimensions) + dimension] = column[i];
            }
        }
    }

    private double Once(ReadOnlySpan<double> uniforms, double[] theta)
    {
        double output = simulation(uniforms, theta);
        if (!double.IsFinite(output))
        {
            string point = Text.List(uniforms.ToArray().Select(Text.Number));
            throw new EstimationException(
                $"The simulator returned {Text.Number(output)} for the uniforms {point} "
                + $"and the parameters {Text.List(theta.Select(Text.Number))}. It must return a finite number.");
        }

        return output;
    }
}
