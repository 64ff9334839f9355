<?xml version="1.0"?>
<!DOCTYPE module PUBLIC "-//Checkstyle//DTD Checkstyle Configuration 1.3//EN"
    "https://checkstyle.org/dtds/configuration_1_3.dtd">
<module name="Checker">
  <property name="fileExtensions" value="java"/>
  <module name="FileTabCharacter"/>
  <module name="NewlineAtEndOfFile"/>
  <module name="FileLength">
    <property name="max" value="450"/>
  </module>
  <module name="LineLength">
    <property name="max" value="120"/>
  </module>
  <module name="RegexpSingleline">
    <property name="format" value="\s+$"/>
    <property name="message" value="Trailing white space."/>
  </module>
  <!-- The API is dev.greenkhorn, dev.greenkhorn.cost and dev.greenkhorn.spark. Other files are exempt from its rule. -->
  <module name="SuppressionSingleFilter">
    <property name="id" value="apiJavadoc"/>
    <property name="files" value="^(?!.*src.main.java.dev.greenkhorn.((cost|spark)\W)?\w+\.java$)"/>
  </module>
  <module name="TreeWalker">
    <module name="AvoidStarImport"/>
    <module name="RedundantImport"/>
    <module name="UnusedImports"/>
    <module name="UnusedLocalVariable"/>
    <module name="PackageName">
      <property name="format" value="^dev\.greenkhorn(\.(?!util|impl|manager)[a-z][a-z0-9]*)*$"/>
    </module>
    <module name="TypeName"/>
    <module name="MethodName"/>
    <module name="MemberName"/>
    <module name="ParameterName"/>
    <module name="LocalVariableName"/>
    <module name="ConstantName"/>
    <module name="OuterTypeFilename"/>
    <module name="ModifierOrder"/>
    <module name="NeedBraces"/>
    <module name="LeftCurly"/>
    <module name="OneStatementPerLine"/>
    <module name="EmptyCatchBlock"/>
    <module name="EmptyStatement"/>
    <module name="EqualsHashCode"/>
    <module name="FallThrough"/>
    <module name="SimplifyBooleanExpression"/>
    <module name="StringLiteralEquality"/>
    <module name="UpperEll"/>
    <module name="WhitespaceAfter"/>
    <module name="MissingJavadocType"/>
    <!-- In the API's packages, each public member has Javadoc with its @param, @return and @throws. -->
    <module name="MissingJavadocMethod">
      <property name="id" value="apiJavadoc"/>
    </module>
    <module name="JavadocMethod">
      <property name="id" value="apiJavadoc"/>
      <property name="accessModifiers" value="public"/>
      <property name="allowInlineReturn" value="true"/>
      <property name="validateThrows" value="true"/>
    </module>
    <module name="JavadocType">
      <property name="id" value="apiJavadoc"/>
      <property name="scope" value="public"/>
    </module>
    <module name="JavadocVariable">
      <property name="id" value="apiJavadoc"/>
      <property name="accessModifiers" value="public"/>
    </module>
    <module name="MethodLength">
      <property name="max" value="120"/>
    </module>
  </module>
</module>
