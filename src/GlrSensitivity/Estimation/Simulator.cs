using GlrSensitivity.Execution;
using GlrSensitivity.Modeling;
using GlrSensitivity.Sampling;

namespace GlrSensitivity.Estimation;

/// <summary>
/// A simulation that cannot be traced, differentiated by finite differences with common random numbers. Pass it to an
/// estimator in place of a model. It is called from one thread at a time.
/// </summary>
public sealed class Simulator : IStochasticModel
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
        (Dimensions, this.parameters, this.simulation) = (dimensions, [.. parameters], simulation);
    }

    internal int Dimensions { get; }

    Real IStochasticModel.Simulate(ModelBuilder m) => throw new ModelException("A Simulator cannot be part of another model. Pass it to an estimator itself.");

    /// <summary>A model that has its parameters and stands for its output.</summary>
    internal TracedModel Trace() => TracedModel.Trace(StochasticModel.Define(m =>
    {
        Array.ForEach(parameters, parameter => m.Parameter(parameter.Name, parameter.Value));
        return new Real(m.Graph.NewData());
    }));

    internal double[] Run(Sample sample, (string Name, double Step)? shift)
    {
        Layout layout = sample.Layout;
        double[] theta = Array.ConvertAll(parameters, parameter => parameter.Value + (parameter.Name == shift?.Name ? shift.Value.Step : 0));
        int block = Math.Clamp((1 << 20) / Dimensions, 1, BlockLength);
        double[] outputs = new double[layout.Total], points = new double[block * Dimensions], column = new double[block];
        for (int replicate = 0; replicate < layout.Replicates; replicate++)
        {
            IPointSet set = sample.Points.CreateSet(layout.Seed, layout.FirstReplicate + replicate, Dimensions, layout.Size);
            for (int start = 0; start < layout.Size; start += block)
            {
                int count = Math.Min(block, layout.Size - start);
                for (int dimension = 0; dimension < Dimensions; dimension++)
                {
                    set.Fill(dimension, start, column.AsSpan(0, count));
                    for (int i = 0; i < count; i++)
                    {
                        points[(i * Dimensions) + dimension] = column[i];
                    }
                }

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

    private double Once(ReadOnlySpan<double> uniforms, double[] theta) => simulation(uniforms, theta) is var output && double.IsFinite(output) ? output
        : throw new EstimationException($"The simulator returned {Text.Number(output)} for the uniforms {Text.List(uniforms.ToArray().Select(Text.Number))} and the parameters {Text.List(theta.Select(Text.Number))}. It must return a finite number.");
}
