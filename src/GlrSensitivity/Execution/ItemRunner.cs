using System.Runtime.CompilerServices;
using GlrSensitivity.Kernels;
using GlrSensitivity.Sampling;
using Code = GlrSensitivity.Execution.Instruction.Code;

namespace GlrSensitivity.Execution;

/// <summary>Runs items of a job, block by block, allocating nothing in between. One thread uses it.</summary>
/// <param name="job">The job.</param>
/// <param name="tables">Its shape tables.</param>
/// <param name="loads">The kept columns that it reads.</param>
/// <param name="stores">The columns that it fills.</param>
/// <param name="cancellation">Checked at every instruction.</param>
internal sealed unsafe class ItemRunner(
    Job job, TableCache tables, double[][] loads, double[][] stores, CancellationToken cancellation)
    : Machine.IPorts, IDisposable
{
    private const int Lanes = 8;

    private readonly Machine machine = new(job.Tape, job.BlockLength, tables, cancellation);
    private readonly double[] lanes = new double[job.Rows.Length * job.Tape.Sums * Lanes];
    private readonly double[] padded = new double[job.BlockLength];
    private readonly int[] bins = new int[job.BlockLength];
    private readonly Binner binner = new(job.Edges);
    private (int Replicate, IPointSet Set)? points;
    private double[] result = [];
    private long position;
    private int count;
    private int row;

    public void Run(int item, double[] destination)
    {
        result = destination;
        Array.Clear(lanes);
        Array.Clear(result);
        result.AsSpan(Math.Min(job.LargestStart, result.Length)).Fill(double.NegativeInfinity);
        (long start, long end) = job.Range(item);
        RunBlocks(start, end);

        int sums = job.Tape.Sums;
        for (int k = 0; k < job.Rows.Length * sums; k++)
        {
            ReadOnlySpan<double> x = lanes.AsSpan(k * Lanes, Lanes);
            result[k] = x[0] + x[1] + (x[2] + x[3]) + (x[4] + x[5] + (x[6] + x[7]));
        }

        // A sum that is free of the threshold was taken once, and holds for every row.
        foreach (Instruction step in job.Tape.Code.AsSpan(0, job.Tape.RowStart))
        {
            for (int later = 1; step.Kind == Code.Sum && later < job.Rows.Length; later++)
            {
                result[(later * sums) + step.B] = result[step.B];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(in Instruction step, double* result, int length)
    {
        var column = new Span<double>(result, length);
        if (step.Kind == Code.Load)
        {
            loads[step.A].AsSpan((int)position, count).CopyTo(column);
        }
        else
        {
            (long replicate, long index) = Math.DivRem(position, job.Layout.Size);
            if (points?.Replicate != replicate)
            {
                Layout layout = job.Layout;
                int number = layout.FirstReplicate + (int)replicate;
                points = ((int)replicate, job.Points.CreateSet(layout.Seed, number, job.Tape.Dimensions, layout.Size));
            }

            points.Value.Set.Fill(step.A, index, column[..count]);
        }

        if (count < length)
        {
            column[count..].Fill(column[0]);
        }

        if (step.Kind == Code.Point && job.Layout.Dither > 0)
        {
            Dither.Apply(column, job.Layout.Dither);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(in Instruction step, Operand column, int length)
    {
        fixed (double* buffer = padded, sums = lanes)
        {
            if (step.Kind == Code.Sum ? count < length : column.Step == 0)
            {
                Columns.Copy(column, buffer, length);
                padded.AsSpan(count).Clear();
                column = new Operand(buffer, 1);
            }

            if (step.Kind == Code.Sum)
            {
                Columns.Accumulate(column, sums + ((((long)row * job.Tape.Sums) + step.B) * Lanes), length);
            }
            else if (step.Kind == Code.Keep)
            {
                new ReadOnlySpan<double>(column.Pointer, count).CopyTo(stores[step.B].AsSpan((int)position));
            }
            else
            {
                Bin(step, new ReadOnlySpan<double>(column.Pointer, count));
            }
        }
    }

    public void Dispose() => machine.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RunBlocks(long start, long end)
    {
        Tape tape = job.Tape;
        for (position = start; position < end; position += count)
        {
            count = (int)Math.Min(job.BlockLength, end - position);
            int length = (count + Machine.Granule - 1) / Machine.Granule * Machine.Granule;
            row = 0;
            machine.Run(0, tape.RowStart, length, this);
            for (; row < job.Rows.Length; row++)
            {
                machine.SetThreshold(job.Rows[row]);
                machine.Run(tape.RowStart, tape.Code.Length, length, this);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Bin(in Instruction step, ReadOnlySpan<double> values)
    {
        Span<int> bin = bins.AsSpan(0, values.Length);
        if (step.Kind == Code.Key)
        {
            Binner finder = binner;
            for (int i = 0; i < bin.Length; i++)
            {
                bin[i] = finder.Find(values[i]);
            }

            return;
        }

        Span<double> histogram = result.AsSpan((job.Rows.Length * job.Tape.Sums) + (step.B * job.Bins), job.Bins);
        if (step.Kind == Code.Scatter)
        {
            for (int i = 0; i < bin.Length; i++)
            {
                histogram[bin[i]] += values[i];
            }
        }
        else
        {
            for (int i = 0; i < bin.Length; i++)
            {
                histogram[bin[i]] = Math.Max(histogram[bin[i]], values[i]);
            }
        }
    }
}
