using System.Text;
using GlrSensitivity.Samples.PortfolioRisk;

Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
return await new PortfolioCommand().RunAsync(args, Console.Out, Console.Error);
