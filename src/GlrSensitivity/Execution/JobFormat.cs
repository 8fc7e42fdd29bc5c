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
    private const int Version = 3;
    private const int InstructionLength = 5;
    private const int TableLength = 3;

    public static bool CanSend(IPointGenerator points) => BuiltInPoints.KindOf(points) >= 0;

    public static byte[] Write(Job job)
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        Layout layout = job.Layout;
        int pointsKind = BuiltInPoints.KindOf(job.Points);
        WriteEach(writer, Magic, Version, pointsKind);
        WriteEach(writer, layout.FirstReplicate, layout.Replicates, layout.Size, layout.Sections);
        WriteEach(writer, job.BlockLength, job.ItemLength);
        writer.Write(layout.Seed);
        writer.Write(layout.Dither);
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
            Job job = ReadJob(reader);
            JobValidator.Require(reader.BaseStream.Position == program.Length, "bytes follow its end");
            JobValidator.Check(job);
            return job;
        }
        catch (EndOfStreamException)
        {
            throw JobValidator.Invalid("it is cut short");
        }
    }

    private static Job ReadJob(BinaryReader reader)
    {
        JobValidator.Require(reader.ReadInt32() == Magic, "it does not start as one");
        int version = reader.ReadInt32();
        int pointsKind = reader.ReadInt32();
        JobValidator.Require(
            version == Version,
            $"its format version is {version} and this worker reads {Version}; run one version of the library everywhere");
        JobValidator.Require(pointsKind >= 0 && pointsKind < BuiltInPoints.All.Count, $"its kind of points is {pointsKind}");
        IPointGenerator points = BuiltInPoints.All[pointsKind];

        int firstReplicate = reader.ReadInt32();
        int replicates = reader.ReadInt32();
        int size = reader.ReadInt32();
        int sections = reader.ReadInt32();
        int blockLength = reader.ReadInt32();
        int itemLength = reader.ReadInt32();
        long seed = reader.ReadInt64();
        double dither = reader.ReadDouble();
        double[] rows = Read<double>(reader);
        double[] edges = Read<double>(reader);
        Tape tape = ReadTape(reader, isSlice: false);
        var layout = new Layout(seed, firstReplicate, replicates, size, sections, dither);
        return new Job(tape, rows, edges, points, layout, blockLength, itemLength);
    }

    private static void Write(BinaryWriter writer, Tape tape)
    {
        WriteEach(writer, tape.RowStart, tape.Variables, tape.Registers);
        Write<int>(writer, [.. tape.Code.SelectMany(Encode)]);
        Write(writer, tape.Constants);
        Write(writer, tape.Lists);
        Write(writer, tape.Coefficients);
        Write<double>(writer, [.. tape.Tables.SelectMany(Encode)]);
        Write(writer, tape.Results);
        writer.Write(tape.Slices.Length);
        Array.ForEach(tape.Slices, slice => Write(writer, slice));
    }

    private static Tape ReadTape(BinaryReader reader, bool isSlice)
    {
        int rowStart = reader.ReadInt32();
        int variables = reader.ReadInt32();
        int registers = reader.ReadInt32();
        int[] code = Read<int>(reader);
        double[] constants = Read<double>(reader);
        int[] lists = Read<int>(reader);
        double[] coefficients = Read<double>(reader);
        double[] tables = Read<double>(reader);
        int[] results = Read<int>(reader);
        int count = reader.ReadInt32();
        JobValidator.Require(
            code.Length % InstructionLength == 0 && tables.Length % TableLength == 0, "an instruction or a table is incomplete");
        JobValidator.Require(count >= 0 && (!isSlice || count == 0), $"it has {count} slices where that cannot be");
        var slices = new List<Tape>();
        while (slices.Count < count)
        {
            slices.Add(ReadTape(reader, isSlice: true));
        }

        Instruction[] instructions = [.. code.Chunk(InstructionLength).Select(DecodeInstruction)];
        Tape.Table[] shapes = [.. tables.Chunk(TableLength).Select(DecodeTable)];
        return new Tape(
            instructions, rowStart, constants, variables, registers, lists, coefficients, shapes, [.. slices], results);
    }

    private static int[] Encode(Instruction step) => [(int)step.Kind | ((int)step.Op << 8), step.Result, step.A, step.B, step.C];

    private static double[] Encode(Tape.Table table) => [(int)table.Function, table.A, table.B];

    private static Instruction DecodeInstruction(int[] fields)
    {
        int code = fields[0];
        if (code >> 16 != 0)
        {
            throw JobValidator.Invalid($"it has the operation code {code}");
        }

        return new Instruction((Instruction.Code)code, (Op)(code >> 8), fields[1], fields[2], fields[3], fields[4]);
    }

    private static Tape.Table DecodeTable(double[] fields) =>
        new((ShapeFunction)(double.IsInteger(fields[0]) ? (int)fields[0] : -1), fields[1], fields[2]);

    private static void WriteEach(BinaryWriter writer, params int[] values) => Array.ForEach(values, writer.Write);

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
        long left = reader.BaseStream.Length - reader.BaseStream.Position;
        JobValidator.Require(
            length >= 0 && (long)length * Unsafe.SizeOf<T>() <= left, $"a list of {length} entries does not fit in it");
        var values = new T[length];
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }
}
