using System.Text;
using GlrSensitivity.Samples.ScheduleRisk;

Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
return await new ScheduleCommand().RunAsync(args, Console.Out, Console.Error);
