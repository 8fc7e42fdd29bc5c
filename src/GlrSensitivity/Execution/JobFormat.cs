using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using GlrSensitivity.Graphs;
using GlrSensitivity.Kernels;
using GlrSensitivity.Sampling;

namespace GlrSensitivity.Execution;

/// <summary>A job as little-endian bytes. It is a message between equal versions of the library, not a file format.</summary>
internal static class JobFormat
{
    private const int Magic = 0x54524C47;
    private const int Version = 1;

    public static bool CanSend(IPointGenerator points) => points is ScrambledSobol or PseudoRandom;

    public static byte[] Write(Job job)
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        Layout layout = job.Layout;
        Array.ForEach([Magic, Version, job.Points is ScrambledSobol ? 0 : 1, layout.FirstReplicate, layout.Replicates, layout.Size, layout.Sections, job.BlockLength, job.ItemLength], writer.Write);
        writer.Write(layout.Seed);
        Write(writer, job.Rows);
        Write(writer, job.Edges);
        Write(writer, job.Tape);
        return stream.ToArray();
    }

    public static Job Read(ReadOnlyMemory<byte> program)
    {
        using var reader = new BinaryReader(new MemoryStream(program.ToArray()));
        try
        {
            JobValidator.Require(reader.ReadInt32() == Magic, "it does not start as one");
            int version = reader.ReadInt32(), points = reader.ReadInt32();
            JobValidator.Require(version == Version, $"its format version is {version} and this worker reads {Version}; run one version of the library everywhere");
            JobValidator.Require(points is 0 or 1, $"its kind of points is {points}");
            var layout = new Layout(0, reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt32());
            (int block, int item, long seed) = (reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt64());
            (double[] rows, double[] edges, Tape tape) = (Read<double>(reader), Read<double>(reader), ReadTape(reader, isSlice: false));
            JobValidator.Require(reader.BaseStream.Position == program.Length, "bytes follow its end");
            var job = new Job(tape, rows, edges, points == 0 ? new ScrambledSobol() : new PseudoRandom(), layout with { Seed = seed }, block, item);
            JobValidator.Check(job);
            return job;
        }
        catch (EndOfStreamException)
        {
            throw JobValidator.Invalid("it is cut short");
        }
    }

    private static void Write(BinaryWriter writer, Tape tape)
    {
        Array.ForEach([tape.RowStart, tape.Variables, tape.Registers], writer.Write);
        Write<int>(writer, [.. tape.Code.SelectMany(step => (int[])[(int)step.Kind | ((int)step.Op << 8), step.Result, step.A, step.B, step.C])]);
        Write(writer, tape.Constants);
        Write(writer, tape.Lists);
        Write(writer, tape.Coefficients);
        Write<double>(writer, [.. tape.Tables.SelectMany(table => (double[])[(int)table.Function, table.A, table.B])]);
        Write(writer, tape.Results);
        writer.Write(tape.Slices.Length);
        Array.ForEach(tape.Slices, slice => Write(writer, slice));
    }

    private static Tape ReadTape(BinaryReader reader, bool isSlice)
    {
        (int rowStart, int variables, int registers) = (reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt32());
        (int[] code, double[] constants, int[] lists) = (Read<int>(reader), Read<double>(reader), Read<int>(reader));
        (double[] coefficients, double[] tables, int[] results, int count) = (Read<double>(reader), Read<double>(reader), Read<int>(reader), reader.ReadInt32());
        JobValidator.Require(code.Length % 5 == 0 && tables.Length % 3 == 0, "an instruction or a table is incomplete");
        JobValidator.Require(count >= 0 && (!isSlice || count == 0), $"it has {count} slices where that cannot be");
        var slices = new List<Tape>();
        while (slices.Count < count)
        {
            slices.Add(ReadTape(reader, isSlice: true));
        }

        return new Tape(
            [.. code.Chunk(5).Select(x => x[0] >> 16 == 0 ? new Instruction((Instruction.Code)x[0], (Op)(x[0] >> 8), x[1], x[2], x[3], x[4]) : throw JobValidator.Invalid($"it has the operation code {x[0]}"))],
            rowStart, constants, variables, registers, lists, coefficients,
            [.. tables.Chunk(3).Select(x => new Tape.Table((ShapeFunction)(double.IsInteger(x[0]) ? (int)x[0] : -1), x[1], x[2]))], [.. slices], results);
    }

    private static void Write<T>(BinaryWriter writer, T[] values)
        where T : unmanaged
    {
        writer.Write(values.Length);
        writer.Write(MemoryMarshal.AsBytes(values.AsSpan()));
    }

    private static T[] Read<T>(BinaryReader reader)
        where T : unmanaged
    {
        int length = reader.ReadInt32();
        JobValidator.Require(length >= 0 && (long)length * Unsafe.SizeOf<T>() <= reader.BaseStream.Length - reader.BaseStream.Position, $"a list of {length} entries does not fit in it");
        var values = new T[length];
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }
}
